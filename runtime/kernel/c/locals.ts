// Memory for the structs, arrays and constants that translated C keeps to one thread.
import { FIRST_LOCAL_ADDRESS, local, NO_MEMORY } from '../pointer.js';
import { current } from '../thread.js';
import type { View, ViewType } from '../view.js';
import type { Box } from './cell.js';
import { Int8 } from './integers.js';
import { copy } from './memory.js';

const BYTES = 256 << 10;
/** So many threads get addresses that no other has. */
const THREADS = 1023;

/** Variables grow up from the start, and constants down from the end. */
let variablesEnd = 0;
let constantsStart = BYTES;

function privateWords(bytes: number): Int32Array {
  const words = new Int32Array(Math.ceil(bytes / 8) * 2);
  (local.targets ??= new WeakMap()).set(words, []);
  return words;
}

function zeroed<T extends View>(type: ViewType<T>, start: number, bytes: number): T {
  if (!local.words) {
    local.words = privateWords(BYTES);
    local.address = FIRST_LOCAL_ADDRESS + (current.thread.id % THREADS) * BYTES;
  }
  const [from, to] = [start / 4, Math.ceil((start + bytes) / 4)];
  local.words.fill(0, from, to);
  local.targets!.get(local.words)!.fill(NO_MEMORY, from, to);
  return new type(local.words, from);
}

function tooLarge(): RangeError {
  return new RangeError(`C's local variables and constants need more than ${BYTES} bytes`);
}

/** Marks the start of a call's variables. Give the result to `leave`. */
export function enter(): number {
  return variablesEnd;
}

export function leave(mark: number): void {
  variablesEnd = mark;
}

/** A zeroed variable, which lasts until the `leave` of the latest `enter`. */
export function variable<T extends View>(type: ViewType<T>, bytes = type.size, least = 8): T {
  const align = Math.max(type.align ?? 4, least, 8);
  const start = Math.ceil(variablesEnd / align) * align;
  if (start + bytes > constantsStart) throw tooLarge();
  variablesEnd = start + Math.max(bytes, 1);
  return zeroed(type, start, bytes);
}

/** Room for a `static const`. Each thread has a copy of its own. */
export function constant<T extends View>(type: ViewType<T>, bytes = type.size): T {
  const align = Math.max(type.align ?? 4, 8);
  const start = Math.floor((constantsStart - Math.max(bytes, 1)) / align) * align;
  if (start < variablesEnd) throw tooLarge();
  constantsStart = start;
  return zeroed(type, start, bytes);
}

/** A struct that is returned by value: a copy, which lasts as long as its view. */
export function result<T extends View>(type: ViewType<T>, value: T): T {
  const own = new type(privateWords(type.size), 0);
  copy(own, value, type.size);
  return own;
}

function withBytes(bytes: number[], room: typeof variable): Box<number> {
  const first = room(Int8, bytes.length + 1);
  bytes.forEach((byte, at) => Int8.store(first, at, byte));
  return first;
}

/** A `char *` argument. A string is copied, in UTF-8, to a variable of the call. */
export function text(given: string | Box<number> | null): Box<number> | null {
  if (typeof given !== 'string') return given;
  return withBytes([...new TextEncoder().encode(given)], variable);
}

/** The UTF-8 text that a `char *` leads to, up to its zero byte. */
export function stringAt(first: Box<number>): string {
  if (!('words' in first)) throw new TypeError('stringAt needs a pointer into memory');
  const bytes: number[] = [];
  for (let byte; (byte = Int8.load(first as unknown as View, bytes.length)) !== 0;)
    bytes.push(byte);
  return new TextDecoder().decode(Uint8Array.from(bytes));
}

const literals = /* @__PURE__ */ new Map<string, Box<number>>();

/** A string literal, given as one character for each byte. */
export function literal(bytes: string): Box<number> {
  if (!literals.has(bytes)) {
    const codes = [...bytes].map((char) => char.charCodeAt(0));
    literals.set(bytes, withBytes(codes, constant));
  }
  return literals.get(bytes)!;
}
