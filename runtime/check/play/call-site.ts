/** Where in the user's code a call into the library was made. */
export interface CallSite {
  /** `file:line`, without the folder. */
  readonly place: string;
  /** The library function that the user's code called; nothing for a direct access. */
  readonly callee: string | undefined;
}

const FRAME = /^\s*at (?:(?:async |new )?(.*?) \()?(.*?):(\d+):\d+\)?$/;
const LIBRARY =
  /[\\/](?:runtime[\\/](check|kernel|handles)[\\/](?!.*\.test\.)|generated[\\/]kref\.c?[jt]s)/;

/** Node, other packages, and what compilers put in for `using`. */
const FOREIGN = /^node:|[\\/]node_modules[\\/](?!(.*[\\/])?krefgen(-runtime)?[\\/])|@oxc-project/;
const USING = /__(callDispose|disposeResources)\b/;

/** The innermost frame of `stack` that is the user's. */
export function callSiteIn(stack: string | undefined): CallSite | undefined {
  const lines = stack?.split('\n') ?? [];
  let callee: string | undefined;
  for (const [index, line] of lines.entries()) {
    const [, name = '', file, row] = FRAME.exec(line) ?? [];
    if (!file || FOREIGN.test(file) || USING.test(line + lines[index + 1])) continue;
    const library = LIBRARY.exec(file);
    // Below this frame lies the checker's own caller, or the thread's parent.
    if (library?.[1] === 'check' && name.endsWith('.live')) return undefined;
    if (!library) return { place: `${file.replace(/^.*[\\/]|\?.*$/g, '')}:${row}`, callee };
    if (library[1] !== 'check') callee = name;
  }
  return undefined;
}

function stack(prepareStackTrace: typeof Error.prepareStackTrace | undefined): string {
  const before = {
    stackTraceLimit: Error.stackTraceLimit,
    prepareStackTrace: Error.prepareStackTrace,
  };
  Object.assign(Error, { stackTraceLimit: 64, prepareStackTrace });
  const text = new Error().stack ?? '';
  Object.assign(Error, before);
  return text;
}

/** The call stack without a test runner's source maps, which are slow to apply. */
export function rawStack(): string {
  return stack(undefined);
}

export function callSite(known = new Map<string, CallSite | undefined>()): CallSite | undefined {
  const key = rawStack();
  if (!known.has(key)) known.set(key, callSiteIn(stack(Error.prepareStackTrace)));
  return known.get(key);
}
