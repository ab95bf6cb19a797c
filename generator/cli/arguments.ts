import { parseArgs } from 'node:util';
import { isFolder } from '../read/input/files.js';
import { DEFINE } from '../spec/spec.js';

export const USAGE = `Usage:
  krefgen generate [INPUT...] [--out DIR] [--check] [--watch] [--strict] [--runtime PACKAGE]
      Write the modules and their tests. The defaults are spec/kref.md and ./generated.
      --check      write nothing; exit 1 and show what is stale
      --watch      regenerate whenever an input changes
      --strict     make what cannot be translated an error
      --runtime    the package that the output imports, in place of krefgen
  krefgen spec INPUT...
      Print the spec as JSON.
  krefgen verify INPUT... [--json] [--plan] [--line N] [--schedule S] [--max-states N]
      Run the examples under every interleaving, and print a verdict for each.
      --plan       also print each scenario, as an annotation
      --line       only the example whose code starts on this line
      --schedule   replay one schedule of that example
  krefgen diff OLD NEW [--json]
      Compare two inputs, and say which changes break callers.

An INPUT is a Markdown or RST page, a C file, a stored spec, or the root of a kernel tree.
Every command takes --overrides FILE, which may be repeated, and --no-errata.
With --deny-warnings, any warning stops generate, spec or verify as bad input.
For C, -D NAME[=VALUE] defines a macro, -U NAME takes one from the kernel's configuration,
and -I DIR is a folder to find headers in.
Exit status: 0 done, 1 a finding, 2 bad input or usage.
`;

export class UsageError extends Error {}

const PACKAGE = /^(?:@[\w.-]+\/)?[\w#][\w.-]*$/;

const OPTIONS = {
  out: { type: 'string' },
  check: { type: 'boolean' },
  watch: { type: 'boolean' },
  strict: { type: 'boolean' },
  'deny-warnings': { type: 'boolean' },
  runtime: { type: 'string' },
  define: { type: 'string', short: 'D', multiple: true },
  undefine: { type: 'string', short: 'U', multiple: true },
  'include-dir': { type: 'string', short: 'I', multiple: true },
  json: { type: 'boolean' },
  plan: { type: 'boolean' },
  line: { type: 'string' },
  schedule: { type: 'string' },
  'max-states': { type: 'string' },
  overrides: { type: 'string', multiple: true },
  'no-errata': { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean' },
} as const;

export type Flags = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'];

const COMMANDS = {
  generate: ['out', 'check', 'watch', 'strict', 'runtime', 'deny-warnings'],
  spec: ['deny-warnings'],
  verify: ['json', 'plan', 'line', 'schedule', 'max-states', 'deny-warnings'],
  diff: ['json'],
} satisfies Record<string, (keyof Flags)[]>;

export interface Invocation {
  command: keyof typeof COMMANDS | 'help' | 'version';
  inputs: string[];
  flags: Flags;
}

function parse(args: string[]): { values: Flags; positionals: string[] } {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new UsageError(
      (error as Error).message.replace(/\. To specify a positional.*|\n.*/s, ''),
    );
  }
}

export function parseArguments(args: string[]): Invocation {
  const { values: flags, positionals } = parse(args);
  const [name, ...inputs] = positionals;
  const demand = (holds: unknown, message: string): void => {
    if (!holds) throw new UsageError(message);
  };
  if (flags.help || name === 'help') return { command: 'help', inputs, flags };
  if (flags.version) return { command: 'version', inputs, flags };
  demand(name, 'no command was given');
  demand(Object.hasOwn(COMMANDS, name!), `there is no command "${name}"`);
  const command = name as keyof typeof COMMANDS;
  const allowed: string[] = [
    ...COMMANDS[command],
    'overrides',
    'no-errata',
    'define',
    'undefine',
    'include-dir',
  ];
  for (const flag of Object.keys(flags))
    demand(allowed.includes(flag), `${command} takes no --${flag}`);
  for (const flag of ['line', 'max-states'] as const) {
    demand(/^[1-9]\d*$/.test(flags[flag] ?? '1'), `--${flag} needs a whole number above 0`);
  }
  for (const define of flags.define ?? []) {
    demand(DEFINE.test(define), `-D needs NAME or NAME=VALUE, on one line, and not "${define}"`);
  }
  for (const name of flags.undefine ?? []) {
    demand(/^\w+$/.test(name), `-U needs a macro's name, and not "${name}"`);
  }
  for (const folder of flags['include-dir'] ?? []) {
    demand(isFolder(folder), `-I needs a folder, and "${folder}" is none`);
  }
  demand(
    PACKAGE.test(flags.runtime ?? 'krefgen'),
    `--runtime needs the name of a package, and "${flags.runtime}" is none`,
  );
  demand(flags.out !== '', '--out needs a folder');
  demand(!(flags.check && flags.watch), '--check and --watch do not go together');
  demand(flags.schedule === undefined || flags.line, '--schedule needs --line');
  demand(command === 'generate' || inputs.length > 0, `${command} needs an INPUT`);
  demand(command !== 'diff' || inputs.length === 2, 'diff needs two inputs: OLD and NEW');
  return { command, inputs, flags };
}
