// Runs C against the primitives, in threads that each case states.
import { expect, test } from 'vitest';
import { verifyExamples } from '../../../generator/verify/verify.js';
import { edit, ENTRIES, load, summary } from '../../generator/support.js';

/** The functions `one`, `two` and `three` are the threads, and `before` runs ahead of them. */
export function pageOf(code) {
  const has = (name) => code.includes(`void ${name}(void)`);
  const threads = ['one', 'two', 'three'].filter(has).map((name) => `thread="${name}"`);
  const setup = has('before') ? 'setup="before();" ' : '';
  return `\`\`\`c ${setup}${threads.join(' ')}\n${code}\n\`\`\`\n\n${ENTRIES}`;
}

/** The verdict, which is a data race only if nothing worse is found. */
export async function verdictOf(code) {
  const { spec, apis } = await load(pageOf(code));
  const modules = await apis();
  const [first] = verifyExamples(spec, modules, () => ({}));
  if (first.verdict !== 'holds') return first;
  return [...verifyExamples(spec, modules, () => ({ races: true }))][0];
}

/** Each case holds as it is. Each of its bugs is `[from, to, kind, message?]`. */
export function testCases(cases) {
  for (const [name, { code, bugs = [] }] of Object.entries(cases)) {
    test(name, async () => {
      const verdict = await verdictOf(code);
      expect(summary(verdict), verdict.violation?.trace.join('\n')).toBe('holds');
    });
    for (const [from, to, kind, message] of bugs) {
      test(`${name}: "${from}" as "${to}" is ${kind}`, async () => {
        const verdict = await verdictOf(edit(code, from, to));
        expect(summary(verdict), verdict.violation?.trace.join('\n')).toBe(kind);
        if (message) expect(verdict.violation.message).toMatch(message);
      });
    }
  }
}
