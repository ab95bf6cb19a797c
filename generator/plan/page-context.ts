// What a code block inherits from the other blocks of its page.
import type { Api } from '../ir/module/api.js';
import type { Example } from '../spec/example.js';
import { define, Untranslatable, type Definition, type Definitions, type Unit } from '../c/ast.js';
import { parseCodeBlock } from '../c/block.js';
import { typeNamesIn } from '../c/library.js';
import type { Macros } from '../c/macro.js';
import { exampleMacros, listingsOf, sizeCacheAllocations } from './example-code.js';

export interface Block {
  example: Example;
  unit: Unit;
  macros: Macros;
  /** Those of the earlier right blocks and this one, oldest first. */
  visible: Definitions;
  /** The first definition, in a later right block, of each name that is not visible. */
  later: Definitions;
  /** The earlier right blocks, oldest first. */
  earlier: Unit[];
}

/** Dots in a struct that is defined again stand for the members that it had before. */
function withInheritedMembers(definition: Definition, known: Definitions): Definition {
  const before = known.get(definition.name);
  if (definition.kind !== 'struct' || before?.kind !== 'struct') return definition;
  const gap = definition.members.indexOf('omitted');
  if (gap < 0) return definition;
  const named = new Set(definition.members.map((member) => member !== 'omitted' && member.name));
  const kept = before.members.filter((member) => member !== 'omitted' && !named.has(member.name));
  return { ...definition, members: definition.members.toSpliced(gap + 1, 0, ...kept) };
}

/** One entry an example. A wrong example inherits like any other, and nothing inherits from it. */
export function blocksOf(examples: Example[], api: Api): (Block | Untranslatable)[] {
  const { definitions, library } = api.program.options;
  const { primitives } = api.program;
  let macros = exampleMacros(api);
  let known: Definitions = new Map();
  let earlier: Unit[] = [];
  const listings = listingsOf(examples);
  const units: Unit[] = [];
  const blocks = examples.map((example, index): Block | Untranslatable => {
    const own = new Map(macros);
    const { listing, base, misfit } = listings[index]!;
    if (misfit) return misfit;
    try {
      const unit = parseCodeBlock(
        listing.map(({ text }) => text).join('\n'),
        example,
        own,
        typeNamesIn(known, definitions, primitives.forExamples.definitions, library),
        listing.map(({ line }) => line),
      );
      units[index] = unit;
      sizeCacheAllocations(unit);
      const merged = unit.definitions.map((definition) => withInheritedMembers(definition, known));
      const inherited = new Map(known);
      // What a patch takes out of its listing is gone.
      for (const { name } of units[base ?? -1]?.definitions ?? []) inherited.delete(name);
      const block = {
        example,
        unit,
        macros: own,
        visible: define(inherited, merged),
        later: new Map(),
        earlier,
      };
      if (example.claim === 'holds')
        [macros, known, earlier] = [own, block.visible, [...earlier, unit]];
      return block;
    } catch (error) {
      if (error instanceof Untranslatable) return error;
      throw error;
    }
  });
  // A page that goes on to show how a primitive might be written has used the real one until then.
  const isSupplied = (name: string): boolean =>
    primitives.builtins.has(name) ||
    [primitives, primitives.forExamples].some(
      (each) => each.definitions.get(name)?.kind === 'function',
    );
  const ahead: Definitions = new Map();
  for (const block of blocks.toReversed()) {
    if (block instanceof Untranslatable) continue;
    block.later = new Map(
      [...ahead].filter(([name]) => !block.visible.has(name) && !isSupplied(name)).reverse(),
    );
    if (block.example.claim !== 'holds') continue;
    define(ahead, block.unit.definitions.map(({ name }) => block.visible.get(name)!).reverse());
  }
  return blocks;
}
