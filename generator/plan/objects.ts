// Which structs are objects with a lifetime, where each keeps its count, and what holds them.
import { eventsOf, spell, type Address, type Referent } from '../ir/effects/path.js';
import { describeType } from '../ir/type.js';
import type { Traced } from './traces.js';
import type { Workbench } from './workbench.js';

export interface Count {
  /** The member, as in `base.ref`. */
  path: string;
  style: 'documented' | 'refcount' | 'atomic' | 'plain';
}

/** A list, a table or a pointer in which objects can be found. */
export interface Container {
  /** C, with `$0` for the first argument of the function that uses it. */
  place: string;
  /** As C spells it, or `pointer`. */
  type: string;
  /** The member by which an object is linked in. */
  link?: string;
}

/** A pointer of the caller's through which an object is passed, such as `file->private_data`. */
export function isSlot({ base, path, type }: Address): boolean {
  const isUntyped = type?.kind === 'pointer' && type.to.kind === 'void';
  return base.origin === 'parameter' && (isUntyped ? !!path : !path && type?.kind === 'pointer');
}

export class ObjectKinds {
  /** Each object's struct, with its count if it has one. */
  private readonly counts = new Map<string, Count | undefined>();
  /** The members of one struct into which a function puts another object for a time. */
  private readonly pointers = new Set<string>();

  constructor(
    traces: Traced[],
    private readonly bench: Workbench,
  ) {
    for (const struct of [...bench.definitions.keys()].filter((name) => bench.isOwnStruct(name))) {
      const documented = bench.counterOf(struct);
      const path = documented ?? bench.pathTo('struct refcount_struct', struct);
      if (path) this.counts.set(struct, { path, style: documented ? 'documented' : 'refcount' });
    }
    const paths = traces.flatMap((trace) => trace.paths);
    for (const { into, isPointer } of eventsOf(paths, 'publish')) {
      if (isPointer && into.base.origin === 'parameter') this.pointers.add(memberName(into));
    }
    const add = (struct: string | undefined): void => {
      if (struct && !this.counts.has(struct)) this.counts.set(struct, undefined);
    };
    for (const { at } of eventsOf(paths, 'allocate', 'free', 'publish')) {
      if (at.base.origin !== 'local') add(at.base.struct?.name);
    }
    for (const referent of traces.flatMap((trace) => trace.referents)) {
      if (this.containerOf(referent)) add(referent.struct?.name);
    }
    // Any other number is a count if a path lowers it and then frees its object.
    for (const path of paths) {
      for (const { at, step, isAtomic } of eventsOf([path], 'count')) {
        const struct = at.base.struct?.name;
        const isFreed = eventsOf([path], 'free').some((free) => free.at.base === at.base);
        if (!struct || step >= 0 || !isFreed || this.counts.get(struct)) continue;
        const isAtomicType = isAtomic && at.type?.kind === 'struct';
        this.counts.set(struct, {
          path: at.path.slice(1),
          style: isAtomicType ? 'atomic' : 'plain',
        });
      }
    }
  }

  get structs(): string[] {
    return [...this.counts.keys()];
  }

  has(struct: string | undefined): struct is string {
    return this.counts.has(struct ?? '');
  }

  countOf(struct: string | undefined): Count | undefined {
    return this.counts.get(struct ?? '');
  }

  isCount({ base, path }: Address): boolean {
    const count = this.countOf(base.struct?.name);
    return !!count && `${path}.`.startsWith(`.${count.path}.`);
  }

  /** Where a loaded object was found. Nothing for one that another object merely points to. */
  containerOf({ from, link, struct, origin }: Referent): Container | undefined {
    if (origin !== 'loaded' || !from || !struct || isSlot(from)) return undefined;
    const head = /^(.*)\.(?:next|prev|first)$/.exec(from.path)?.[1];
    if (link && head !== undefined) {
      const type = this.bench.membersOf(struct.name).find(({ name }) => `.${name}` === link)?.type;
      const place = spell({ ...from, path: head });
      return { place, type: this.bench.nameOf(type) ?? 'struct list_head', link: link.slice(1) };
    }
    if (from.type?.kind === 'struct') return { place: spell(from), type: describeType(from.type) };
    return this.isPointerContainer(from) ? { place: spell(from), type: 'pointer' } : undefined;
  }

  isPointerContainer(place: Address): boolean {
    const { origin } = place.base;
    if (origin === 'statics') return true;
    return origin === 'parameter' && !isSlot(place) && this.pointers.has(memberName(place));
  }
}

/** One name for a member of every object of a struct, or for a static. */
export function memberName({ base, path }: Address): string {
  return `${base.struct?.name ?? ''}${path}`;
}
