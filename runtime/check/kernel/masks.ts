/** What a thread has switched off: 'interrupts', 'bottom halves', 'preemption' and the like. */
export class Masks {
  /** 0 in a thread, 1 in a bottom half and 2 in an interrupt handler. */
  level = 0;
  private readonly depths = new Map<string, number>();

  isOff(what: string): boolean {
    return this.depths.has(what);
  }

  get firstOff(): string | undefined {
    return this.depths.keys().next().value;
  }

  /** The highest level that cannot interrupt the thread. */
  get shutOut(): number {
    const isDeaf = [...this.depths.keys()].some((what) => what.startsWith('interrupts'));
    return Math.max(this.level, isDeaf ? 2 : Number(this.isOff('bottom halves')));
  }

  /** Interrupts are one flag, and the others nest. */
  disable(what: string): void {
    this.depths.set(what, what === 'interrupts' ? 1 : (this.depths.get(what) ?? 0) + 1);
  }

  enable(what: string): void {
    const depth = this.depths.get(what) ?? 0;
    if (depth > 1) this.depths.set(what, depth - 1);
    else this.depths.delete(what);
  }
}
