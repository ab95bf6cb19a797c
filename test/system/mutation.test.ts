import { execFile } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { expect, test, vi } from 'vitest';
import { mutants } from './mutation/mutants.js';

vi.setConfig({ maxConcurrency: Math.min(availableParallelism(), 4) });

const VITEST = 'node_modules/vitest/vitest.mjs';
const ARGUMENTS = ['run', '--config', 'test/system/mutation/vitest.config.ts', '--reporter=json'];

/** A run that hangs or does not load is an error here, not a kill. */
async function runGeneratedTests(mutant: number) {
  const options = {
    env: { ...process.env, MUTANT: String(mutant) },
    timeout: 300_000,
    maxBuffer: 2 ** 26,
  };
  const output = await new Promise<string>((resolve, reject) => {
    execFile(process.execPath, [VITEST, ...ARGUMENTS], options, (error, stdout) =>
      stdout.startsWith('{') ? resolve(stdout) : reject(error ?? new Error(stdout)),
    );
  });
  const { testResults, numPassedTests } = JSON.parse(output);
  expect(testResults.map(({ message }) => message).filter(Boolean)).toEqual([]);
  const tests = testResults.flatMap(({ assertionResults }) => assertionResults);
  return { passed: numPassedTests, failure: tests.find(({ status }) => status === 'failed') };
}

test('with no mutation, the generated tests pass', async () => {
  const { passed, failure } = await runGeneratedTests(-1);
  expect(failure).toBeUndefined();
  expect(passed).toBeGreaterThan(50);
});

mutants.forEach(({ name, file, equivalent }, number) => {
  const title = `${file}, ${name}`;
  if (equivalent) {
    test.concurrent(`${title} is equivalent. ${equivalent}`, async () => {
      expect((await runGeneratedTests(number)).failure).toBeUndefined();
    });
    return;
  }
  test.concurrent(`${title} is killed`, async ({ annotate }) => {
    const { failure } = await runGeneratedTests(number);
    expect(failure, 'a generated test that fails').toBeDefined();
    const [cause] = failure.failureMessages[0].split('\n');
    expect(cause, 'a slip in the mutant itself').not.toMatch(
      /is not defined|is not a function: |got incomplete/,
    );
    await annotate(`by "${failure.fullName}": ${cause}`);
  });
});
