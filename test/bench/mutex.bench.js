import { fork } from 'node:child_process';
import { once } from 'node:events';
import { isMainThread, workerData } from 'node:worker_threads';
import { Mutex, mutex_lock, mutex_unlock } from 'krefgen/runtime';
import { race, timed } from './support/measure.js';
import { compare } from './support/rows.js';
import { serve, team } from './support/team.js';

const buffer = isMainThread ? new SharedArrayBuffer(256) : workerData.data;
const mutex = Mutex.at(buffer, 0);
const words = new Int32Array(buffer);

function locked(count) {
  for (let turn = 0; turn < count; turn++) {
    mutex_lock(mutex);
    words[32]++;
    mutex_unlock(mutex);
  }
}

function bare(count) {
  for (let turn = 0; turn < count; turn++) {
    while (Atomics.compareExchange(words, 0, 0, 1) !== 0);
    words[32]++;
    Atomics.store(words, 0, 0);
  }
}

if (isMainThread) {
  const alone = await race({ ours: timed(2e6, locked), bare: timed(2e6, bare) });
  compare('mutex lock + unlock', alone.ours, 'compare-exchange + store', alone.bare, {
    atMost: 1.3,
  });

  const pair = team(new URL(import.meta.url), 2, buffer);
  const peer = fork(new URL('support/multithreading.js', import.meta.url));
  peer.on('exit', (code) => code && process.exit(code));
  const two = await race({
    ours: pair.timed(1e5, 'locked'),
    theirs: async () => {
      peer.send(1e5);
      return (await once(peer, 'message'))[0];
    },
  });
  peer.disconnect();
  await pair.stop();
  compare('mutex, two threads', two.ours, '`multithreading`', two.theirs, { atLeast: 1 });
} else {
  serve({ locked });
}
