// Stands in for node-host.ts in browser bundles.

export function announce(): void {}

export function watchWorker(): never {
  throw new TypeError('in a browser, watch needs a lifeline');
}
