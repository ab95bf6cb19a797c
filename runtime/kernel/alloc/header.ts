// Making an arena's header, and reading it back in another thread.
import { checkOptions, quote } from '../options.js';
import { HeapError } from '../heap-error.js';
import { arrayOf, seam } from '../seam.js';
import { current, threadLocal } from '../thread.js';
import { FREE_PAGES, hintRange } from './hints.js';
import { clamp, Header, Layout } from './layout.js';

const MAGIC = 0x6665726b;
const FORMAT_VERSION = 2;
/** Word indices must fit in 30 bits. */
const LARGEST_BUFFER = 2 ** 32;
const MOST_THREADS = 1023;

/** A SharedArrayBuffer, or a shared `WebAssembly.Memory`. */
export type SharedMemory = SharedArrayBuffer | { readonly buffer: ArrayBufferLike };

/** Either `bytes`, for a new buffer, or a region of a `buffer` that you have. */
export interface ArenaOptions {
  /** The size, bookkeeping included. With `buffer`, the default is all that follows `byteOffset`. */
  readonly bytes?: number;
  readonly buffer?: SharedMemory;
  /** A multiple of 8. */
  readonly byteOffset?: number;
  /** How many threads can be attached at once. The default grows with the size, from 8 to 256. */
  readonly threads?: number;
  /** Fills freed memory with 0x6b. A `Heap` also records where each object was allocated. */
  readonly debug?: boolean;
}

export function checkInteger(name: string, value: unknown, least: number, most: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) {
    return value;
  }
  throw new RangeError(`${name} must be an integer from ${least} to ${most}, not ${quote(value)}`);
}

function requireSharedMemory(): void {
  if (typeof SharedArrayBuffer !== 'undefined') return;
  throw new HeapError(
    'not-isolated',
    'SharedArrayBuffer is missing. Serve the page over HTTPS or from localhost with the headers ' +
      '"Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp"',
  );
}

function isShared(value: unknown): value is SharedArrayBuffer {
  return Object.prototype.toString.call(value) === '[object SharedArrayBuffer]';
}

export function bufferOf(memory: SharedMemory): SharedArrayBuffer {
  requireSharedMemory();
  const buffer = isShared(memory) || ArrayBuffer.isView(memory) ? memory : memory?.buffer;
  if (isShared(buffer)) return buffer;
  throw new TypeError('expected a SharedArrayBuffer or a shared WebAssembly.Memory');
}

function baseOf(buffer: SharedArrayBuffer, byteOffset: number): number {
  checkInteger("the buffer's size", buffer.byteLength, 0, LARGEST_BUFFER);
  checkInteger('byteOffset', byteOffset, 0, buffer.byteLength);
  if (byteOffset % 8) throw new RangeError(`byteOffset must be a multiple of 8, not ${byteOffset}`);
  return byteOffset / 4;
}

function newId(): number {
  if (seam.observer) {
    // The checker replays threads, and needs the same answer each time.
    return current.thread.id * 2 ** 16 + threadLocal(newId, () => ({ made: 0 })).made++;
  }
  const [low, high] = crypto.getRandomValues(new Uint32Array(2));
  return low! + (high! >>> 11) * 2 ** 32;
}

/** `evict` is given the arena that the region holds already, if it holds one. */
export function createLayout(
  options: ArenaOptions,
  clientWords: number,
  evict: (old: Layout) => void,
): Layout {
  requireSharedMemory();
  checkOptions(options, 'bytes', 'buffer', 'byteOffset', 'threads', 'debug');
  const { buffer: given, byteOffset = 0, debug = false } = options;
  // Any truthy value turns it on, so text that says the opposite would too.
  if (debug && /^(false|0|no|off)$/i.test(String(debug))) {
    throw new TypeError(`debug must be true or false, not ${quote(debug)}`);
  }
  const buffer = given
    ? bufferOf(given)
    : new SharedArrayBuffer(checkInteger('bytes', options.bytes, 1, LARGEST_BUFFER));
  const base = baseOf(buffer, byteOffset);
  const room = buffer.byteLength - byteOffset;
  const bytes = checkInteger('bytes', options.bytes ?? room, 0, room);
  const { threads = bytes < 32768 ? 8 : clamp(Math.floor(bytes / 16384), 16, 256) } = options;
  checkInteger('threads', threads, 1, MOST_THREADS);
  const geometry = { words: Math.floor(bytes / 4), threads, clientWords, debug, id: newId() };
  const layout = new Layout(buffer, base, geometry);
  if (layout.pageCount < 1) {
    throw new RangeError(`${bytes} bytes are too few for the bookkeeping of ${threads} threads`);
  }
  const { words } = layout;
  if (given && words[base + Header.Magic] === MAGIC) evict(readLayout(buffer, byteOffset));
  if (given) for (let index = base; index < layout.firstPage; index++) words[index] = 0;
  words[base + Header.Version] = FORMAT_VERSION;
  words[base + Header.Words] = geometry.words;
  words[base + Header.Threads] = threads;
  words[base + Header.ClientWords] = clientWords;
  words[base + Header.Debug] = debug ? 1 : 0;
  words[base + Header.IdLow] = geometry.id | 0;
  words[base + Header.IdHigh] = Math.floor(geometry.id / 2 ** 32);
  hintRange(layout, FREE_PAGES, 0, layout.pageCount, true);
  Atomics.store(words, base + Header.Magic, MAGIC);
  return layout;
}

export function readLayout(buffer: SharedArrayBuffer, byteOffset: number): Layout {
  const base = baseOf(buffer, byteOffset);
  const words = arrayOf(buffer, Int32Array);
  const room = Math.floor(buffer.byteLength / 4) - base;
  const refuse = (why: string): never => {
    throw new HeapError('not-a-heap', `cannot attach at byte ${byteOffset}: ${why}`);
  };
  if (room < Header.Size || Atomics.load(words, base + Header.Magic) !== MAGIC) {
    refuse('no heap was created there');
  }
  const read = (field: Header): number => words[base + field]!;
  const version = read(Header.Version);
  if (version !== FORMAT_VERSION) refuse(`the heap has format ${version}, not ${FORMAT_VERSION}`);
  const geometry = {
    words: read(Header.Words),
    threads: read(Header.Threads),
    clientWords: read(Header.ClientWords),
    debug: read(Header.Debug) === 1,
    id: (read(Header.IdLow) >>> 0) + read(Header.IdHigh) * 2 ** 32,
  };
  if (geometry.words > room) refuse('the buffer is shorter than the heap');
  return new Layout(buffer, base, geometry);
}
