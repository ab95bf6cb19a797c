/** Refuses what is not an options object with only these keys, so that no slip passes unseen. */
export function checkOptions(options: unknown, ...keys: string[]): void {
  const isPlain = Object.prototype.toString.call(options) === '[object Object]';
  const unknown = isPlain ? Object.keys(options!).find((key) => !keys.includes(key)) : undefined;
  if (isPlain && unknown === undefined) return;
  const cause = isPlain ? `there is no option ${unknown}: ` : '';
  throw new TypeError(`${cause}expected options of the form { ${keys.join(', ')} }`);
}
