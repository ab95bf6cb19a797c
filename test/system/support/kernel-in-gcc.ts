// A tree's kref and refcount sources, compiled by gcc against test/fixtures/kernel-shim.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { callNamed, CALLS, type Step, WARNINGS } from './counter-steps.js';

const SHIM = fileURLToPath(new URL('../../fixtures/kernel-shim', import.meta.url));
const REAL_HEADERS = ['kref', 'refcount', 'refcount_types'];
const C_ARGUMENTS = { kref: '&kref', mutex: '&mutex', spinlock: '&spinlock' };

export class CompiledKernel {
  /** The indices in `CALLS` of the functions that this tree has. */
  readonly calls: number[];

  constructor(
    private readonly tree: string,
    private readonly folder: string,
  ) {
    const header = (name: string): string => join(tree, `include/linux/${name}.h`);
    const real = REAL_HEADERS.filter((name) => existsSync(header(name)));
    const sources = [...real.map(header), join(tree, 'lib/refcount.c')];
    const code = sources.map((path) => readFileSync(path, 'utf8')).join('');
    mkdirSync(join(folder, 'linux'), { recursive: true });
    // The shim is all that the other headers would have given.
    for (const [, name] of code.matchAll(/#include <(linux\/\w+\.h)>/g))
      writeFileSync(join(folder, name), '');
    for (const name of real) copyFileSync(header(name), join(folder, `linux/${name}.h`));

    this.calls = [...CALLS.keys()].filter((call) => code.includes(` ${CALLS[call].name}(`));
    const cases = this.calls.map((call) => {
      const { name, args, isVoid } = CALLS[call];
      const list = args.map((arg) => C_ARGUMENTS[arg] ?? arg);
      return `CALL(${call}, ${isVoid ? '' : 'outcome.result = '}${name}(${list}))\n`;
    });
    const words = WARNINGS.map(([, word]) => `WARNING("${word}")\n`);
    writeFileSync(join(folder, 'calls.h'), [...words, ...cases].join(''));
  }

  private build(name: string, ...sources: string[]): string {
    // As in the kernel's build, signed arithmetic wraps.
    const flags = ['-O2', '-fno-strict-overflow', '-Werror=implicit-function-declaration'];
    const includes = ['-include', join(SHIM, 'shim.h'), '-I', this.folder, '-I', SHIM];
    const program = join(this.folder, name);
    execFileSync('gcc', [
      ...flags,
      ...includes,
      '-o',
      program,
      ...sources,
      join(this.tree, 'lib/refcount.c'),
    ]);
    return program;
  }

  /** The `FIELDS` of each step, one step after another. */
  run(steps: Step[]): Int32Array {
    const input = Int32Array.from(steps.flat());
    const output = execFileSync(this.build('steps', join(SHIM, 'steps.c')), {
      input,
      maxBuffer: 1 << 28,
    });
    return new Int32Array(Uint8Array.from(output).buffer);
  }

  /** Runs the crash-test module's refcount cases. Gives the calls of each, and how it ended. */
  lkdtmCases() {
    // Away from its folder, where it could find the module's real header.
    const cases = join(this.folder, 'cases.c');
    copyFileSync(join(this.tree, 'drivers/misc/lkdtm/refcount.c'), cases);
    const log = execFileSync(this.build('lkdtm', cases, join(SHIM, 'lkdtm-main.c')), {
      encoding: 'utf8',
    });
    return log
      .split(/^case /m)
      .slice(1)
      .map((text) => {
        const calls = [...text.matchAll(/^calls (\w+) (\S+) (\S+)/gm)];
        const steps = calls.map(([, name, amount]): Step => [callNamed(name), Number(amount)]);
        const warnings = [...text.matchAll(/^warns (.*)/gm)].map(
          ([, message]) => WARNINGS.findIndex(([, word]) => message.includes(word)) + 1,
        );
        return {
          name: text.slice(0, text.indexOf('\n')),
          steps: [[callNamed('refcount_set'), Number(calls[0][3])], ...steps] as Step[],
          // Each case ends by reading the count.
          count: Number(calls.at(-1)[3]),
          warnings,
          verdict: text.trimEnd().split('\n').at(-1),
        };
      });
  }
}
