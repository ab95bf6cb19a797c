import { BLOCK, type Memory, type Region } from './memory.js';

interface Span {
  readonly region: Region;
  readonly start: number;
  readonly end: number;
  /** Holds 1 in the states in which the arena exists. */
  readonly exists: number;
}

/** Where the arenas lie, so that the runtime's own words can be told from the program's. */
export class Arenas {
  private readonly spans: Span[] = [];

  constructor(private readonly memory: Memory) {}

  /** Records an arena of `length` words that starts at `cell`. */
  add(cell: number, length: number): void {
    const { store, addresses } = this.memory;
    const { region, index: start } = addresses.get(cell)!;
    const end = start + length;
    let span = this.spans.find((s) => s.region === region && s.start === start && s.end === end);
    if (!span) this.spans.push((span = { region, start, end, exists: store.add() }));
    store.set(span.exists, 1);
  }

  /** True if the word is in an arena, and in none of the blocks that the program has been given. */
  isBookkeeping(cell: number): boolean {
    const { store, addresses } = this.memory;
    if (store.peek(cell + BLOCK) > 0) return false;
    const { region, index } = addresses.get(cell)!;
    return this.spans.some(
      (s) => s.region === region && s.start <= index && index < s.end && store.peek(s.exists) === 1,
    );
  }
}
