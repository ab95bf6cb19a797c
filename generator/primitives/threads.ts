// Starting threads, and the calls with which a scenario chooses numbers and uses objects.
import type { Primitive } from '../ir/primitive.js';
import { all } from './spelling.js';

export const threads: Primitive = {
  headers: ['linux/kthread.h', 'linux/sched.h'],
  builtins: {
    kthread_run: 'start-thread',
    $start: 'start-worker',
    $oneOf: 'one-of',
    $use: 'use',
    $found: 'found',
  },
  effects: all('kthread_run $start', 'hand-off'),
  source: '',
};
