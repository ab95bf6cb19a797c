/**
 * The whole state of a run as numbered 32-bit cells: memory, what is known about it, and where each
 * thread stands. One undo log, one hash and one record of reads therefore cover everything.
 */
export class Store {
  private readonly values: number[] = [];

  /** Three entries for each change: the cell, its old value and its new one. */
  readonly log: number[] = [];
  /** The used length of `log`. Keep it as a mark for `rollBack`. */
  top = 0;

  /** The cells that were read or written since `readCount` was last set to 0. */
  readonly reads: number[] = [];
  readCount = 0;

  /** Two halves of a hash of all cells, current after `digest`. */
  low = 0;
  high = 0;
  private digested = 0;

  get size(): number {
    return this.values.length;
  }

  /** Adds a cell and returns its number. */
  add(initial = 0): number {
    return this.values.push(initial) - 1;
  }

  /** Reads a cell on nobody's behalf. */
  peek(cell: number): number {
    return this.values[cell]!;
  }

  get(cell: number): number {
    this.reads[this.readCount++] = cell;
    return this.values[cell]!;
  }

  /** Storing the value that is there counts as a read, since it commutes with other reads. */
  set(cell: number, value: number): void {
    const old = this.get(cell);
    if (old === value) return;
    this.values[cell] = value;
    this.log[this.top++] = cell;
    this.log[this.top++] = old;
    this.log[this.top++] = value;
  }

  rollBack(mark: number): void {
    const { log, values } = this;
    for (let at = this.top - 3; at >= mark; at -= 3) values[log[at]!] = log[at + 1]!;
    while (this.digested > mark) this.toggle((this.digested -= 3));
    this.top = mark;
  }

  digest(): void {
    for (; this.digested < this.top; this.digested += 3) this.toggle(this.digested);
  }

  /** Adds a logged change to the hash, or takes it out again. */
  private toggle(at: number): void {
    const cell = this.log[at]!;
    const before = this.log[at + 1]!;
    const after = this.log[at + 2]!;
    const first = scramble(cell + 0x243f6a88);
    const second = scramble(~cell ^ 0x13198a2e);
    this.low ^= mix(first, second, before) ^ mix(first, second, after);
    this.high ^= mix(second, first, ~before) ^ mix(second, first, ~after);
  }
}

function mix(inner: number, outer: number, value: number): number {
  return scramble(scramble(value ^ inner) + outer);
}

/** A bijection on 32 bits in which each input bit flips about half of the output. */
function scramble(input: number): number {
  let bits = Math.imul(input ^ (input >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}
