// Scenarios for functions that wait, signal or are called back.
import { expect, test } from 'vitest';
import { edit, ENTRIES, summary, verdictsOf } from './support.js';

const verdictOf = async (code) => (await verdictsOf(`\`\`\`c\n${code}\n\`\`\`\n\n${ENTRIES}`))[0];

test('a function that stores a result and signals is not raced with itself', async () => {
  const code = `static DECLARE_COMPLETION(done);
    static int result;
    int collect(void) { wait_for_completion(&done); return result; }
    void finish(void) { result = 1; complete(&done); }`;
  expect(summary(await verdictOf(code))).toBe('holds');
  const late = edit(code, 'result = 1; complete(&done);', 'complete(&done); result = 1;');
  expect(summary(await verdictOf(late))).toBe('data-race');
});

test('a function that uses a semaphore as a lock is raced with itself', async () => {
  const code = `static DEFINE_SEMAPHORE(gate, 1);
    static int total;
    void count(void) { down(&gate); total++; up(&gate); }`;
  expect(summary(await verdictOf(code))).toBe('holds');
  const outside = edit(code, 'total++; up(&gate);', 'up(&gate); total++;');
  expect(summary(await verdictOf(outside))).toBe('data-race');
});

test('a work function that is never queued does not hold', async () => {
  const code = `struct job { struct work_struct work; int runs; };
    static void run(struct work_struct *work) {
      struct job *job = container_of(work, struct job, work);
      kfree(job);
      job->runs++;
    }
    struct job *job_new(void) {
      struct job *job = kzalloc(sizeof(*job), GFP_KERNEL);
      if (job) INIT_WORK(&job->work, run);
      return job;
    }
    void job_free(struct job *job) { kfree(job); }`;
  expect(summary(await verdictOf(code))).toMatch(/^incomplete: no schedule runs run\(\)/);
});

test('a verdict says where a timer that arms itself is cut off', async () => {
  const { assumptions } = await verdictOf(`static struct timer_list beat;
    static void tick(struct timer_list *t) { mod_timer(&beat, jiffies + 1); }
    void start(void) { timer_setup(&beat, tick, 0); mod_timer(&beat, jiffies + 1); }`);
  expect(assumptions.map(({ text }) => text)).toContain(
    'tick() arms a timer or a work item, which is cut off after 32 runs',
  );
});
