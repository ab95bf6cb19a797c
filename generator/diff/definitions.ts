// What a spec's C files declare, documented or not.
import { outlineOf, tokens } from '../c/outline.js';
import type { Spec } from '../spec/spec.js';

export interface Definition {
  /** The prototype, on one line. */
  signature: string;
  body: string;
}

export class Definitions {
  readonly functions = new Map<string, Definition>();
  /** `kind name` for each function, macro and type that the files declare. */
  readonly declared: Set<string>;

  constructor({ sources }: Spec) {
    const outlines = sources.map(({ text }) => outlineOf(text));
    this.declared = new Set(outlines.flatMap(({ declared }) => [...declared]));
    for (const { name, signature, body } of outlines.flatMap(({ functions }) => functions)) {
      // A function may be defined once for each branch of an #if.
      const before = this.functions.get(name)?.body ?? '';
      if (body) this.functions.set(name, { signature, body: before + tokens(body) });
    }
  }
}
