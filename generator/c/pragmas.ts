// The pragmas that change what later text means: `pack`, `push_macro` and `pop_macro`.
import type { Macro, Macros } from './macro.js';

export class Pragmas {
  private readonly packs: (number | undefined)[] = [undefined];
  private readonly pushed = new Map<string, (Macro | undefined)[]>();

  constructor(private readonly macros: Macros) {}

  /** The largest alignment that a member may have. */
  get pack(): number | undefined {
    return this.packs.at(-1);
  }

  run(text: string): void {
    const [, name, list = ''] = /^(\w+) ?\((.*)\)/.exec(text) ?? [];
    const words = list.split(',').map((word) => word.trim());
    const macro = words[0]!.slice(1, -1);
    if (name === 'pack') this.setPack(words);
    if (name === 'push_macro') {
      if (!this.pushed.has(macro)) this.pushed.set(macro, []);
      this.pushed.get(macro)!.push(this.macros.get(macro));
    }
    if (name === 'pop_macro' && this.pushed.get(macro)?.length) {
      const before = this.pushed.get(macro)!.pop();
      if (before) this.macros.set(macro, before);
      else this.macros.delete(macro);
    }
  }

  private setPack(words: string[]): void {
    const { packs } = this;
    const last = words.at(-1)!;
    // No number at all counts as 0, which lifts the limit.
    const size = Number(this.macros.get(last)?.body[0]?.text ?? last);
    if (words[0] === 'push') packs.push(this.pack);
    if (words[0] === 'pop' && packs.length > 1) packs.pop();
    if (!Number.isNaN(size)) packs[packs.length - 1] = size || undefined;
  }
}
