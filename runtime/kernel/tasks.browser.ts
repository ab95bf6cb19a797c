// Stands in for tasks.ts in browser bundles, where only the locks import it.

export function publishTask(): void {}
