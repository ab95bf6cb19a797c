// The macros of work queues and completions. plan/kernel-helpers.ts has their types and functions.
import type { Primitive } from '../ir/primitive.js';

export const work: Primitive = {
  headers: ['linux/workqueue.h', 'linux/completion.h'],
  yieldsToTree: true,
  source: `
    #define DECLARE_COMPLETION(name) struct completion name
    #define INIT_WORK(work, function) ((work)->pending = 0)
    #define queue_work(queue, work) schedule_work(work)`,
};
