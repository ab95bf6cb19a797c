// Where everything lies in an arena. docs/heap-format.md has the picture.
import { Opaque } from '../inspection.js';
import { arrayOf } from '../seam.js';
import { HOLE_BINS } from './hints.js';
import { sizeClasses, type SizeClasses } from './size-classes.js';

/** Words of the header. Those that are written often start a cache line. */
export const enum Header {
  Magic,
  Version,
  Words,
  Threads,
  ClientWords,
  Debug,
  IdLow,
  IdHigh,
  /** No slot at or past this one has ever been taken, but for the first few. */
  HighWater,
  /** How often a death has been recorded, and how many entries for them have ever been used. */
  Deaths,
  DeathRanges,
  /** The handle layer's list of types, tables and allocation sites. */
  Directory,
  /** Changed to learn whether two buffer objects are one memory. */
  Probe = 15,
  Epoch = 16,
  Retired,
  RetiredLock,
  /** The handle layer's count of tickets issued. */
  Tickets = 32,
  Size = 48,
}

/** Words of a thread's slot. Other threads read the first few, so they have a line to themselves. */
export const enum Slot {
  Owner,
  Reading,
  /** The operating system's number for a thread, and the id of the thread that it is for. */
  Task,
  TaskOwner,
  /** Nonzero once the thread has watched a worker. */
  Watches,
  /** The locks of the lists that the thread is sweeping, outermost first. */
  Sweeps,
  SweepsEnd = Sweeps + 3,
  /** The row of granules that the thread is taking or giving back. There is none if it has 0 pages. */
  RowFirst = SweepsEnd,
  RowEnd,
  RowPages,
  /** By size class: the first block of the thread's private free list. */
  Caches = 16,
}

/** What is chosen when an arena is made. The rest follows from it. */
export interface Geometry {
  readonly words: number;
  readonly threads: number;
  /** Extra words in each slot, for the handle layer. */
  readonly clientWords: number;
  readonly debug: boolean;
  /** Tells arenas apart, whatever buffer object they arrive in. */
  readonly id: number;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(value, most));
}

function roundUp(value: number, powerOfTwo: number): number {
  return (value + powerOfTwo - 1) & -powerOfTwo;
}

/** The immutable map of an arena. Every position is an index into `words`. */
export class Layout extends Opaque {
  readonly words: Int32Array;
  readonly debug: boolean;
  /** A page is 2^pageShift words: 256 bytes to 16 KiB, so that there are 256 or more. */
  readonly pageShift: number;
  /** A granule is 2^granuleShift words, and a page has 2^perPageShift of them. */
  readonly granuleShift: number;
  readonly perPageShift: number;
  readonly classes: SizeClasses;
  readonly slots: number;
  readonly slotWords: number;
  /** Two words for each range of dead threads, and then one for when it last changed. */
  readonly deathRanges: number;
  readonly deathStamps: number;
  readonly deathRangeCount: number;
  readonly hints: number;
  readonly hintLeaves: number;
  readonly hintSummaries: number;
  readonly pageTable: number;
  readonly pageInfo: number;
  readonly takenGranules: number;
  readonly startGranules: number;
  readonly firstPage: number;
  /** Below 1 if the arena is too small for its own bookkeeping. */
  readonly pageCount: number;

  constructor(
    readonly buffer: SharedArrayBuffer,
    readonly base: number,
    readonly geometry: Geometry,
  ) {
    super();
    const { words, threads, clientWords } = geometry;
    this.words = arrayOf(buffer, Int32Array);
    this.debug = geometry.debug;
    this.pageShift = clamp(23 - Math.clz32(words), 6, 12);
    this.granuleShift = Math.max(2, this.pageShift - 6);
    this.perPageShift = this.pageShift - this.granuleShift;
    this.classes = sizeClasses(1 << this.pageShift);
    const classCount = this.classes.stride.length;
    this.slots = roundUp(base + Header.Size, 16);
    this.slotWords = roundUp(Slot.Caches + classCount + clientWords, 32);
    this.deathRanges = this.slots + threads * this.slotWords;
    this.deathRangeCount = clamp(words >> 8, 12, 1024);
    this.deathStamps = this.deathRanges + 2 * this.deathRangeCount;
    this.hints = this.deathStamps + this.deathRangeCount;
    const mostPages = Math.max(0, base + words - this.hints) >> this.pageShift;
    this.hintLeaves = (mostPages + 31) >> 5;
    this.hintSummaries = (this.hintLeaves + 31) >> 5;
    const hintSets = 1 + 2 * classCount + HOLE_BINS;
    this.pageTable = this.hints + hintSets * (this.hintLeaves + this.hintSummaries);
    this.pageInfo = this.pageTable + mostPages;
    const bitmapWords = ((mostPages << this.perPageShift) + 31) >> 5;
    this.takenGranules = this.pageInfo + mostPages;
    this.startGranules = this.takenGranules + bitmapWords;
    this.firstPage = roundUp(this.startGranules + bitmapWords, 16);
    this.pageCount = (base + words - this.firstPage) >> this.pageShift;
  }

  slot(number: number): number {
    return this.slots + number * this.slotWords;
  }

  /** The first of the handle layer's words in this slot. */
  client(number: number): number {
    return this.slot(number) + Slot.Caches + this.classes.stride.length;
  }

  pageStart(page: number): number {
    return this.firstPage + (page << this.pageShift);
  }

  pageOf(index: number): number {
    return (index - this.firstPage) >> this.pageShift;
  }

  holds(index: number): boolean {
    return index >= this.firstPage && index < this.pageStart(this.pageCount);
  }
}
