import { parentPort, workerData } from 'node:worker_threads';
import { Counter, joinWorld } from './workload.js';

const { shared, seed, steps = Infinity, end, after } = workerData;
let hooks = 0;
const { step, leave } = joinWorld(shared, seed, () => {
  if (end === 'exit in a hook' && ++hooks > after) process.exit(1);
});
parentPort.postMessage('working');

let done = 0;
for (; done < steps && !Atomics.load(shared.counters, Counter.Stop); done++) {
  if (end === 'throw' && done > after) throw new Error('planned');
  if (end === 'exit' && done > after) process.exit(1);
  step();
}
Atomics.add(shared.counters, Counter.Steps, done);
leave();
