// One shared memory can be several buffer objects: one for each message, and one for each growth.
import { seam } from '../seam.js';

const aliases = /* @__PURE__ */ new WeakMap<object, WeakSet<object>>();

/** Waits on a word of `a`, and finds that only a notify through `a` ends the wait. Writes nothing. */
function isHeardApart(a: Int32Array, b: Int32Array, index: number): boolean {
  if (!Atomics.waitAsync(a, index, Atomics.load(a, index)).async) return false;
  return Atomics.notify(b, index) === 0 && Atomics.notify(a, index) > 0;
}

/** Whether `b` is certainly other memory than the shared `a`. Nobody else waits at `index`. */
export function isOtherMemory(a: Int32Array, b: Int32Array, index: number): boolean {
  if (a === b || seam.observer || a.buffer === b.buffer) return false;
  if (a.buffer instanceof ArrayBuffer || b.buffer instanceof ArrayBuffer) return true;
  if (!Atomics.waitAsync || aliases.get(a.buffer)?.has(b.buffer)) return false;
  // Another thread that asks about the same word at the same time can spoil one answer.
  const at = Math.min(index, b.length - 1);
  if ([1, 2, 3].every(() => isHeardApart(a, b, at))) return true;
  aliases.set(a.buffer, (aliases.get(a.buffer) ?? new WeakSet()).add(b.buffer));
  return false;
}
