import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Diagnostics } from '../diagnostics.js';
import { reporting, say } from './report.js';

const POLL_MS = 100;

function stateOf(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return 'absent';
  }
}

/**
 * Runs `command` now, and again whenever a file that it read or looked for changes. Polling by
 * path sees a save by rename, and a file that comes back, as any other change.
 */
export async function watch(
  inputs: string[],
  command: (log: Diagnostics) => Promise<number>,
): Promise<never> {
  const states = new Map(inputs.map((path) => [path, '']));
  const refresh = (): boolean => {
    const changed = [...states].filter(([path, state]) => stateOf(path) !== state);
    for (const [path] of changed) states.set(path, stateOf(path));
    return changed.length > 0;
  };
  refresh();
  for (;;) {
    const log = new Diagnostics();
    await reporting(command, log);
    for (const path of log.paths.values()) if (!states.has(path)) states.set(path, stateOf(path));
    say('Watching for changes.');
    while (!refresh()) await sleep(POLL_MS);
    // An editor may be in the middle of its save.
    do await sleep(POLL_MS);
    while (refresh());
  }
}
