import type { Position } from './spec/position.js';

export interface Diagnostic {
  severity: 'warning' | 'error';
  /** Names the kind of problem, in kebab case. */
  rule: string;
  message: string;
  position: Position;
}

/** Bad input. It ends the run with exit status 2, and a message instead of a stack trace. */
export class InputError extends Error {
  constructor(
    readonly rule: string,
    message: string,
    readonly position: Position,
  ) {
    super(message);
  }
}

/** The first character of a file: the place of a problem with all of it. */
export function startOf(file: string): Position {
  return { file, line: 1, column: 1 };
}

/** Collects the warnings of one run, and knows the path behind each input's name. */
export class Diagnostics {
  readonly warnings: Diagnostic[] = [];
  /** Every file that the run read or looked for, by the name that positions use. */
  readonly paths = new Map<string, string>();

  warn(rule: string, message: string, position: Position): void {
    this.warnings.push({ severity: 'warning', rule, message, position });
  }

  /** `path:line:column`, with the path as the user would type it. */
  locate({ file, line, column }: Position): string {
    return `${this.paths.get(file) ?? file}:${line}:${column}`;
  }

  format(problem: Diagnostic | InputError): string {
    const severity = problem instanceof InputError ? 'error' : problem.severity;
    return `${this.locate(problem.position)}: ${severity}: ${problem.message} [${problem.rule}]`;
  }
}
