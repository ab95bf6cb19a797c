// How the C of an example is read differently from that of a module.
import { Untranslatable, type Definitions, type Unit } from '../c/ast.js';
import type { Macros } from '../c/macro.js';
import { applyPatch, isPatch, listingOf, type Patched } from '../c/patch.js';
import { findAll, nameOf } from '../c/walk.js';
import type { Api } from '../ir/module/api.js';
import type { Primitive } from '../ir/primitive.js';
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

const isLock = ({ effects = {} }: Primitive): boolean => Object.values(effects).includes('lock');

/** The module's definitions, less the kernel's own code for what the checker has a model of. */
export function exampleDefinitions({ program }: Api): Definitions {
  const { primitives, options } = program;
  const isModelled = (name: string): boolean =>
    primitives.forExamples.definitions.has(name) ||
    (primitives.origins.has(name) && isLock(primitives.origins.get(name) as Primitive));
  return new Map(
    [...options.definitions].filter(
      ([name, { at }]) => !isModelled(name) || !/^(?:include\/linux|kernel|lib)\//.test(at.file),
    ),
  );
}

/** The module's macros, with those of the models in place of a header's. */
export function exampleMacros(api: Api): Macros {
  const { primitives } = api.program;
  const { forExamples } = primitives;
  const own = exampleDefinitions(api);
  const locks = (primitives.supplied as Primitive[]).filter(isLock);
  const lockNames = locks.flatMap(({ source }) => [...source.matchAll(/#define (\w+)|(\w+)\(/g)]);
  const names = [
    ...lockNames.map(([, macro, fn]) => (macro ?? fn)!),
    ...forExamples.definitions.keys(),
    ...[...forExamples.macros].flatMap(([name, macro]) =>
      primitives.macros.get(name) === macro ? [] : name,
    ),
  ];
  const macros = new Map(api.macros);
  for (const name of names) {
    const macro = forExamples.macros.get(name);
    if (!macro) macros.delete(name);
    else if (!own.has(name)) macros.set(name, macro);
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
