import { HeapError } from '../heap-error.js';
import { Header, type Layout } from './layout.js';

/** True if a change made through `writer` shows through `reader`. */
function showsThrough(writer: Layout, reader: Layout): boolean {
  const before = Atomics.load(reader.words, reader.base + Header.Probe);
  Atomics.add(writer.words, writer.base + Header.Probe, 1);
  return Atomics.load(reader.words, reader.base + Header.Probe) !== before;
}

/**
 * Throws unless two layouts with one id are over the same memory. One memory can reach a thread as
 * many buffer objects, and a byte copy has the same id, so only a write can tell the two apart.
 */
export function refuseCopy(known: Layout, found: Layout): void {
  if (known.buffer === found.buffer && known.base === found.base) return;
  // Both ways, since another thread's probe may change one of the two meanwhile.
  if (showsThrough(known, found) && showsThrough(found, known)) return;
  throw new HeapError(
    'not-a-heap',
    'either this memory or a heap that this thread has attached is a byte copy of the other, and a ' +
      "copy cannot be used. Share the SharedArrayBuffer itself, or zero a copy's first four bytes " +
      'to make a new heap there',
  );
}
