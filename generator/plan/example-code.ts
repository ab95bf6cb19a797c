// How the C of an example is read differently from that of a module.
import { Untranslatable, type Unit } from '../c/ast.js';
import type { Macros } from '../c/macro.js';
import { applyPatch, isPatch, listingOf, type Patched } from '../c/patch.js';
import { findAll, nameOf } from '../c/walk.js';
import type { Api } from '../ir/module/api.js';
import { isKernelSource } from '../ir/program.js';
import type { Example } from '../spec/example.js';

/** A patch looks no further back than this many blocks for its listing. */
const FARTHEST = 50;

/** `base` is the index of the example that a patch was applied to. */
type Listing = Patched & { base?: number };

/** The code of each example. A patch applies to the latest listing that most of its hunks fit. */
export function listingsOf(examples: Example[]): Listing[] {
  const listings: Listing[] = [];
  for (const example of examples) {
    const { code, line } = example;
    if (!isPatch(code)) {
      listings.push({ listing: listingOf(code, line), fitted: 0 });
      continue;
    }
    const tried = [...listings.entries()]
      .slice(-FARTHEST)
      .map(([base, { listing }]): Listing => ({ ...applyPatch(code, example, listing), base }));
    const most = Math.max(...tried.map(({ fitted }) => fitted));
    const misfit = new Untranslatable('this patch has no listing before it', example);
    listings.push(
      tried.findLast(({ fitted }) => fitted === most) ?? { listing: [], fitted: 0, misfit },
    );
  }
  return listings;
}

/** The module's macros, with those of the examples' primitives in place of a header's. */
export function exampleMacros({ macros: ofModule, program }: Api): Macros {
  const { primitives } = program;
  const { macros: added, definitions } = primitives.forExamples;
  const macros = new Map(ofModule);
  for (const name of definitions.keys()) macros.delete(name);
  for (const [name, macro] of added) {
    const isOwn = program.provides(name) && !isKernelSource(program.definitionOf(name)!);
    if (primitives.macros.get(name) !== macro && !isOwn) macros.set(name, macro);
  }
  return macros;
}

/** A slab cache does not say what it holds, nor does `kmalloc(...)`. The receiving variable does. */
export function sizeCacheAllocations({ definitions, statements }: Unit): void {
  const code = [
    ...statements,
    ...definitions.flatMap((each) => (each.kind === 'function' && each.body) || []),
  ];
  const receivers = [
    ...findAll(code, 'assign').map(({ target, value }) => [target, value] as const),
    ...findAll(code, 'declare').map(
      ({ name, init, at }) => [{ kind: 'name', name, at }, init] as const,
    ),
  ];
  for (const [target, value] of receivers) {
    if (value?.kind !== 'call' || !nameOf(target)) continue;
    const { callee, args, at } = value;
    if (!/^kmem_cache_z?alloc$/.test(callee) && !(/^k[mz]alloc$/.test(callee) && !args[0]))
      continue;
    // Flags that the page leaves out are taken to fit the place.
    const flags = args[1] ?? { kind: 'name', name: 'GFP_ATOMIC', at };
    value.callee = 'kzalloc_obj';
    value.args = [{ kind: 'unary', operator: '*', operand: target, at }, flags];
  }
}
