// What JavaScript callers meet where C's pointers do: cells, strings, stored functions and locals.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { C, registerFunction } from 'krefgen/runtime';
import { folderWith, moduleOf, typeErrors } from './support.js';

const HEADER = `
  #include <stdatomic.h>
  typedef atomic_short tally_t;
  typedef struct span { int from, to; struct span *next; } span_t, range_t;
  struct job { int (*run)(int); struct job *other; };
  static int twice(int n) { return 2 * n; }
  void lab_arm(struct job *job) { job->run = twice; }
  int lab_run(struct job *job, int n) { return job->run(n); }
  int lab_count(tally_t *tally) { return ++*tally; }
  int lab_length(const char *text) { const char *end = text; while (*end) end++; return end - text; }
  span_t lab_wider(range_t *span) { span_t wider = *span; wider.to++; return wider; }
  span_t *lab_untag(unsigned long word) { return (span_t *)(word & ~3UL); }
  int lab_link_local(span_t *span) { span_t own = { .to = 5, .next = span }; span->next = &own; return span->next->to + own.next->from; }
  unsigned lab_half(unsigned n, unsigned char small) { return n / 2 + small; }
  unsigned long long lab_wide(unsigned long long n) { return n >> 63; }
  int lab_sum(const unsigned char *p, int n) { int sum = 0; while (n--) sum += *p++; return sum; }
  int lab_divide(int a, int b) { return a / b; }
  int lab_deep(int n) { char room[4096] = { n }; return n ? lab_deep(n - 1) + room[0] : 0; }`;

const { exports: lab, text, warnings } = await moduleOf({ 'lab.h': HEADER });
const place = (type, offset = 8) => type.at(new SharedArrayBuffer(64), offset);

test('the module has no warning, and compiles strictly', async () => {
  expect([warnings, await typeErrors(folderWith({ 'lab.ts': text }))]).toEqual([[], []]);
});

test('an integer argument is converted as C converts it', () => {
  expect([lab.lab_half(-2, 0), lab.lab_half(0, 300.5), lab.lab_wide(-2n)]).toEqual([
    2 ** 31 - 1,
    44,
    1n,
  ]);
});

test('the bytes of any typed array can be passed', () => {
  expect(lab.lab_sum(C.bytesOf(Uint8Array.of(9, 1, 2, 3, 250).subarray(1)), 4)).toBe(256);
  expect(() => lab.lab_sum('text', 4)).toThrow('C.bytesOf(array)');
});

test('a pointer to other memory is not stored, and one through another object for the same is', () => {
  const span = place(lab.Span);
  for (const other of [place(lab.Span, 32), lab.lab_wider(span)]) {
    expect(() => (span.next = other)).toThrow('must lead into the buffer that holds it');
  }
  expect(span.next).toBeNull();
  span.next = lab.Span.at(structuredClone(span.buffer), 32);
  expect(span.next.byteOffset).toBe(32);
});

test('a typedef of an integer has a class, and an atomic needs it', () => {
  const tally = lab.Tally.at(new SharedArrayBuffer(lab.Tally.size));
  tally.value = 32767;
  expect([lab.lab_count(tally), lab.Tally.size, lab.Range]).toEqual([-32768, 2, lab.Span]);
  expect(() => lab.lab_count({ value: 1 })).toThrow(
    /needs an address, which a plain \{ value \} lacks/,
  );
});

test('a char pointer takes a string, or bytes in memory', () => {
  const bytes = new Uint8Array(new SharedArrayBuffer(5)).fill(65, 0, 4);
  expect([lab.lab_length('né'), lab.lab_length(C.Int8.at(bytes.buffer, 1))]).toEqual([3, 3]);
});

test('a struct that is returned is a copy, whose pointers still lead into the buffer', () => {
  const span = Object.assign(place(lab.Span), { to: 4 });
  span.next = span;
  const [first, second] = [lab.lab_wider(span), lab.lab_wider(Object.assign(span, { to: 9 }))];
  expect([first.to, second.to, first.next.to, first.next.buffer]).toEqual([5, 10, 9, span.buffer]);
});

test('an integer becomes a pointer into the memory that the caller names', () => {
  const span = Object.assign(place(lab.Span), { from: 6 });
  expect([
    lab.lab_untag(9, span).from,
    lab.lab_untag(1, span),
    lab.lab_untag(9).byteOffset,
  ]).toEqual([6, null, 8]);
  expect(() => lab.lab_untag(9).from).toThrow(RangeError);
});

test('shared memory may point to a local, and a local into shared memory', () => {
  expect(lab.lab_link_local(Object.assign(place(lab.Span), { from: 2 }))).toBe(7);
});

test('what WebAssembly traps on throws, and leaves the locals usable', () => {
  expect(() => lab.lab_divide(1, 0)).toThrow(new RangeError('Division by zero'));
  expect(() => lab.lab_deep(100)).toThrow(/local variables and constants need more than/);
  expect(lab.lab_deep(10)).toBe(55);
});

test('a stored function means the same in another thread if it has a name there', async () => {
  const folder = folderWith({ 'lab.js': transformSync(text, { loader: 'ts' }).code });
  writeFileSync(
    join(folder, 'worker.js'),
    `import { parentPort, workerData } from 'node:worker_threads';
    import { registerFunction } from 'krefgen/runtime';
    import { Job, lab_run } from './lab.js';
    registerFunction('negate', (n) => -n);
    registerFunction(7, (n) => n + 7);
    parentPort.postMessage([0, 8, 16, 24, 32, 40].map((offset) => {
      try { return lab_run(Job.at(workerData, offset), 5); } catch (error) { return error.message; }
    }));`,
  );
  const buffer = new SharedArrayBuffer(48);
  const jobs = [0, 8, 16, 24].map((offset) => lab.Job.at(buffer, offset));
  lab.lab_arm(jobs[0]);
  jobs[1].run = registerFunction('negate', (n) => -n);
  jobs[2].run = registerFunction('only here', () => 0);
  jobs[3].run = () => 1;
  new Int32Array(buffer).fill(7, 8, 9).fill(8, 10, 11);
  const [results] = await once(
    new Worker(join(folder, 'worker.js'), { workerData: buffer }),
    'message',
  );
  expect(results).toEqual([
    10,
    -5,
    expect.stringContaining('this thread has no function of its name'),
    expect.stringContaining('another thread stored it without a name'),
    12,
    expect.stringContaining('it is entry 8 of a WebAssembly table'),
  ]);
  expect(lab.lab_run(jobs[3], 5)).toBe(1);
});
