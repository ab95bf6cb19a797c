/** Refuses what is not an options object with only these keys, so that no slip passes unseen. */
export function checkOptions(options: unknown, ...keys: string[]): void {
  const isPlain = Object.prototype.toString.call(options) === '[object Object]';
  if (isPlain && Object.keys(options!).every((key) => keys.includes(key))) return;
  throw new TypeError(`expected options of the form { ${keys.join(', ')} }`);
}
