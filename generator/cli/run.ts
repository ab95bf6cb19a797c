// Each command loads only what it needs: ts-morph alone takes half a second.
import { readFileSync } from 'node:fs';
import type { Diagnostics } from '../diagnostics.js';
import { parseArguments, USAGE, UsageError, type Invocation } from './arguments.js';
import { loadSpec } from './load.js';
import { packaged } from '../package-root.js';
import { complain, denyWarnings, EXIT, printJson, reporting, say } from './report.js';

async function diff({ inputs, flags }: Invocation, log: Diagnostics): Promise<number> {
  const { diffSpecs, formatChanges } = await import('../diff/index.js');
  const before = await loadSpec(inputs.slice(0, 1), flags, log);
  // Only the newer document's slips can still be mended.
  log.warnings.length = 0;
  log.paths.clear();
  const changes = diffSpecs(before, await loadSpec(inputs.slice(1), flags, log));
  if (flags.json) printJson({ version: 1, changes });
  else say(formatChanges(changes).trimEnd());
  return changes.some(({ breaking }) => breaking) ? EXIT.finding : EXIT.done;
}

async function dispatch(invocation: Invocation): Promise<number> {
  const { command, inputs, flags } = invocation;
  switch (command) {
    case 'help':
      say(USAGE.trimEnd());
      return EXIT.done;
    case 'version':
      say(JSON.parse(readFileSync(packaged('package.json'), 'utf8')).version);
      return EXIT.done;
    case 'spec':
      return reporting(async (log) => {
        const spec = await loadSpec(inputs, flags, log);
        if (flags['deny-warnings']) denyWarnings(log);
        // Nobody reads a spec this long, and indenting it would double its size.
        printJson(spec, spec.symbols.length > 1000 ? 0 : 2);
        return EXIT.done;
      });
    case 'diff':
      return reporting((log) => diff(invocation, log));
    case 'verify': {
      const { verify } = await import('./verify.js');
      return reporting((log) => verify(inputs, flags, log));
    }
    case 'generate': {
      const { generate, inputsOrDefault } = await import('./generate.js');
      const paths = inputsOrDefault(inputs);
      const once = (log: Diagnostics): Promise<number> => generate(paths, flags, log);
      if (!flags.watch) return reporting(once);
      const { watch } = await import('./watch.js');
      return watch([...paths, ...(flags.overrides ?? [])], once);
    }
  }
}

/** Returns the exit status. */
export async function run(args: string[]): Promise<number> {
  try {
    return await dispatch(parseArguments(args));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    complain(`krefgen: ${error.message}\n\n${USAGE.trimEnd()}`);
    return EXIT.badInput;
  }
}
