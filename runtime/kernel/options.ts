/** A wrong value, for an error. Text is quoted, so that `'5'` is not read as 5. */
export function quote(value: unknown): string {
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 40)) : String(value);
}

/** Refuses what is not an options object with only these keys, so that no slip passes unseen. */
export function checkOptions(options: unknown, ...keys: string[]): void {
  const isPlain = Object.prototype.toString.call(options) === '[object Object]';
  const unknown = isPlain ? Object.keys(options!).find((key) => !keys.includes(key)) : undefined;
  if (isPlain && unknown === undefined) return;
  const cause = isPlain ? `there is no option ${unknown}: ` : '';
  throw new TypeError(`${cause}expected options of the form { ${keys.join(', ')} }`);
}

/** For a call that has no options. An index, as `forEach` passes to a callback, is let through. */
export function refuseOptions(call: string, options: unknown): void {
  if (Object(options) === options) throw new TypeError(`${call} takes no options`);
}
