import { Diagnostics, InputError, type Diagnostic } from '../diagnostics.js';

export const EXIT = { done: 0, finding: 1, badInput: 2 } as const;

/** Documents' text must not drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

export function say(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function complain(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function printJson(value: unknown, indent = 2): void {
  process.stdout.write(JSON.stringify(value, null, indent));
  process.stdout.write('\n');
}

/** Prints the warnings so far, in document order. */
export function flushWarnings(log: Diagnostics): void {
  const files = [...new Set(log.warnings.map(({ position }) => position.file))];
  const inOrder = (a: Diagnostic, b: Diagnostic): number =>
    files.indexOf(a.position.file) - files.indexOf(b.position.file) ||
    a.position.line - b.position.line;
  const lines = new Set(
    log.warnings
      .splice(0)
      .sort(inOrder)
      .map((warning) => log.format(warning)),
  );
  if (lines.size > 0) complain([...lines].join('\n'));
}

/** What `--deny-warnings` does. It must come before the warnings are flushed, and before any output. */
export function denyWarnings(log: Diagnostics): void {
  const [first] = log.warnings;
  if (!first) return;
  for (const warning of log.warnings) warning.severity = 'error';
  throw new InputError(
    'deny-warnings',
    '--deny-warnings allows no warning, so the run stops',
    first.position,
  );
}

/** Runs a command, and prints its warnings and the bad input that stopped it, if any did. */
export async function reporting(
  command: (log: Diagnostics) => Promise<number>,
  log = new Diagnostics(),
): Promise<number> {
  try {
    return await command(log);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    flushWarnings(log);
    const [first, ...rest] = error.message.split('\n');
    complain([log.format(new InputError(error.rule, first!, error.position)), ...rest].join('\n'));
    return EXIT.badInput;
  } finally {
    flushWarnings(log);
  }
}
