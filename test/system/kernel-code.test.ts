// The runtime and the generated modules against the kernel's own kref and refcount code.
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import * as committedKref from '../../generated/kref.js';
import * as runtime from '../../runtime/kernel/index.js';
import { folderWith, krefgen } from '../generator/support.js';
import {
  CALLS,
  FIELDS,
  SATURATED,
  seededSequences,
  type Step,
  Subject,
} from './support/counter-steps.js';
import { CompiledKernel } from './support/kernel-in-gcc.js';
import { KERNEL_VERSIONS, kernelTree } from './support/kernel-trees.js';

const SEQUENCES = 100_000;

/** Every Atomics call is sequentially consistent, so the runtime has one form for each ordering. */
const committed = {
  ...runtime,
  ...committedKref,
  refcount_set_release: runtime.refcount_set,
  refcount_add_not_zero_acquire: runtime.refcount_add_not_zero,
  refcount_inc_not_zero_acquire: runtime.refcount_inc_not_zero,
};

async function generatedFrom(tree: string) {
  const folder = folderWith();
  const runs = {
    kref: [tree],
    refcount: [join(tree, 'include/linux/refcount.h'), join(tree, 'lib/refcount.c')],
  };
  const exports = {};
  for (const [name, inputs] of Object.entries(runs)) {
    const { status, stderr } = await krefgen(folder, 'generate', ...inputs, '--out', name);
    expect(status, stderr).toBe(0);
    Object.assign(exports, await import(join(folder, name, `${name}.ts`)));
  }
  return exports;
}

/**
 * In 6.1, `refcount_sub_and_test` does not warn when it takes a count that is not positive to 0, or
 * takes 0 to a positive count. The runtime follows 6.12, which calls both an underflow.
 */
function changedSince61([call, amount]: Step, before: number): boolean {
  const after = (before - amount) | 0;
  return (
    CALLS[call].name === 'refcount_sub_and_test' &&
    before <= 0 &&
    (after === 0 || (before === 0 && after > 0))
  );
}

describe.each(KERNEL_VERSIONS)('Linux %s', (version) => {
  let kernel: CompiledKernel;
  let subjects: Record<string, object>;
  let steps: Step[];
  let expected: Int32Array;
  const outcomeOf = (index: number) => [
    ...expected.subarray(index * FIELDS.length, (index + 1) * FIELDS.length),
  ];

  beforeAll(async () => {
    kernel = new CompiledKernel(kernelTree(version), folderWith());
    subjects = { committed, generated: await generatedFrom(kernelTree(version)) };
    steps = seededSequences(SEQUENCES, kernel.calls, 2004).flat();
    expected = kernel.run(steps);
    // Half of the steps make an Error, and their stacks would take most of the time.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    return () => (Error.stackTraceLimit = stackTraceLimit);
  });

  test('the sequences reach every warning, and release under each lock and under none', () => {
    const seen = (field: string) =>
      new Set(expected.filter((_, at) => FIELDS[at % FIELDS.length] === field));
    expect(expected).toHaveLength(steps.length * FIELDS.length);
    expect(kernel.calls.length).toBe(version === '6.1' ? 20 : 23);
    expect(seen('warnings')).toEqual(new Set([0, 1, 2, 3, 4]));
    expect(seen('releases')).toEqual(new Set([0, 4, 5, 6]));
  });

  test.each(['committed', 'generated'])(
    'the %s code gives its results, counts and warnings',
    (name) => {
      const subject = new Subject(subjects[name]);
      const followsLater = name === 'committed' && version === '6.1';
      const UNDERFLOW = [0, SATURATED, 3, 0, 0];
      const mismatches = [];
      let changed = 0;
      for (const [index, step] of steps.entries()) {
        const before = subject.word[0];
        const theirs = outcomeOf(index);
        const isChanged = followsLater && changedSince61(step, before);
        const ours = subject.run(step);
        const agrees = (other: number[]) => ours.every((value, field) => value === other[field]);
        if (isChanged ? agrees(theirs) || !agrees(UNDERFLOW) : !agrees(theirs)) {
          mismatches.push({ call: CALLS[step[0]].name, amount: step[1], before, ours, theirs });
        }
        if (isChanged) changed++;
        subject.word[0] = theirs[FIELDS.indexOf('count')];
      }
      console.log(
        `${version}, ${name}: ${steps.length} calls in ${SEQUENCES} sequences; ${changed} changed in the kernel since, ${mismatches.length} other differences`,
      );
      expect(mismatches.slice(0, 5)).toEqual([]);
    },
  );

  test.each(['committed', 'generated'])(
    'the %s code ends the lkdtm cases as the kernel does',
    (name) => {
      const cases = kernel.lkdtmCases();
      // The case for subtracting 0 from 0 came with the change above.
      expect(cases).toHaveLength(version === '6.1' ? 17 : 18);
      for (const { name: title, steps, count, warnings, verdict } of cases) {
        const subject = new Subject(subjects[name]);
        const ours = steps
          .map((step) => subject.run(step)[FIELDS.indexOf('warnings')])
          .filter(Boolean);
        expect(verdict, title).toMatch(/detected.*saturated/);
        expect([subject.word[0], ours], title).toEqual([count, warnings]);
        expect(count, title).toBe(SATURATED);
      }
    },
  );
});
