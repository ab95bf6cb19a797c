import type { CType } from '../spec/c-type.js';
import { Untranslatable, type DefinitionOf, type Definitions } from '../syntax/ast.js';
import { viewName } from './names.js';
import { RUNTIME_TYPES } from './runtime-library.js';
import { pointerTo, scalarNamed, VOID_POINTER, type StructType, type Type } from './types.js';

export interface Layout {
  /** In bytes. Each scalar, each run of omitted members and each opaque member takes one word. */
  size: number;
  members: Map<string, { offset: number; type: Type }>;
}

export interface TypeSetting {
  /** The C names of the counter types that nothing defines. */
  bareCounters: ReadonlySet<string>;
  lengthOf(text?: string): number;
  /** Text and buffers can then be allocated, and are pointers like `void *`. */
  hasHeap: boolean;
}

const LARGEST_STRUCT = 8192;
const DEEPEST_TYPEDEF = 32;

/** Resolves C types against one set of definitions. Each struct resolves to one object. */
export class TypeTable {
  readonly structs = new Map<string, StructType>();
  private readonly layouts = new Map<StructType, Layout | 'in progress'>();

  constructor(
    private readonly definitions: Definitions,
    private readonly setting: TypeSetting,
  ) {}

  resolve(type: CType, depth = 0): Type {
    switch (type.kind) {
      case 'pointer':
        if (type.to.kind === 'named' && /^(?:(?:unsigned )?char|u8)$/.test(type.to.name)) {
          if (this.setting.hasHeap) return VOID_POINTER;
          if (type.to.name === 'char') return { kind: 'string' };
        }
        return pointerTo(this.resolve(type.to, depth));
      case 'array': {
        const length = this.setting.lengthOf(type.length);
        const of = this.resolve(type.of, depth);
        const isText = of.kind === 'int' && of.bits === 8;
        return length > 0 && !isText
          ? { kind: 'array', of, length }
          : { kind: 'opaque', name: 'this array' };
      }
      case 'function': {
        if (type.variadic) return { kind: 'opaque', name: 'a variadic function' };
        const params = type.params.map((param) => this.resolve(param.type, depth));
        const decayed = params.map((param) =>
          param.kind === 'function' ? pointerTo(param) : param,
        );
        return { kind: 'function', returns: this.resolve(type.returns, depth), params: decayed };
      }
      case 'named':
        return this.named(type.name, depth);
    }
  }

  named(name: string, depth = 0): Type {
    const found = this.definitions.get(name);
    // A page may show what a lock or a list looks like, but its examples run on the runtime's.
    const isShown = found && RUNTIME_TYPES.has(name) && !/\.[ch]$/.test(found.at.file);
    const definition = isShown ? undefined : found;
    if (definition?.kind === 'typedef' && depth < DEEPEST_TYPEDEF) {
      return this.resolve(definition.type, depth + 1);
    }
    if (definition?.kind === 'struct') return this.struct(name, this.aliasOf(name) ?? name);
    const [view, runtime] = RUNTIME_TYPES.get(name) ?? [];
    if (view) return this.intern(view, () => ({ kind: 'struct', name, view, runtime }));
    if (this.setting.bareCounters.has(name))
      return this.struct(name, name, { isBareCounter: true });
    return scalarNamed(name) ?? { kind: 'opaque', name };
  }

  private aliasOf(name: string): string | undefined {
    return [...this.definitions.values()].find(
      (d) => d.kind === 'typedef' && d.type.kind === 'named' && d.type.name === name,
    )?.name;
  }

  private intern(key: string, make: () => StructType): StructType {
    if (!this.structs.has(key)) this.structs.set(key, make());
    return this.structs.get(key)!;
  }

  private struct(name: string, spelling: string, extra: Partial<StructType> = {}): StructType {
    return this.intern(name, () => {
      const others = [...RUNTIME_TYPES].filter(([cName]) => cName !== spelling && cName !== name);
      const taken = [...this.structs.values()]
        .map((s) => s.view)
        .concat(others.map(([, [v]]) => v));
      let view = viewName(spelling);
      while (taken.includes(view) || (view !== spelling && this.definitions.has(view))) view += '_';
      return { kind: 'struct', name, view, ...extra };
    });
  }

  sizeOf(type: Type): number {
    if (type.kind === 'array') return type.length * this.sizeOf(type.of);
    return type.kind === 'struct' ? this.layoutOf(type).size : 4;
  }

  layoutOf(struct: StructType): Layout {
    const known = this.layouts.get(struct);
    if (typeof known === 'object') return known;
    if (struct.runtime || struct.isBareCounter) {
      // The runtime's only members that C may name are the links of its lists.
      const links = Object.entries(struct.runtime?.members ?? {}).filter(
        () => struct.view === 'ListHead',
      );
      const members = new Map(
        links.map(([name, { offset }]) => [name, { offset, type: pointerTo(struct) }]),
      );
      return { size: struct.runtime?.size ?? 4, members };
    }
    const { members, at } = this.definitions.get(struct.name) as DefinitionOf<'struct'>;
    if (known) throw new Untranslatable(`${struct.name} contains itself`, at);
    this.layouts.set(struct, 'in progress');
    try {
      const layout: Layout = { size: 0, members: new Map() };
      for (const member of members) {
        const type = member === 'omitted' ? undefined : this.resolve(member.type);
        if (member !== 'omitted' && layout.members.has(member.name)) {
          throw new Untranslatable(`${struct.name} has two members named ${member.name}`, at);
        }
        if (member !== 'omitted')
          layout.members.set(member.name, { offset: layout.size, type: type! });
        layout.size += type ? this.sizeOf(type) : 4;
      }
      if (layout.size > LARGEST_STRUCT) {
        throw new Untranslatable(`${struct.name} is larger than ${LARGEST_STRUCT} bytes`, at);
      }
      layout.size ||= 4;
      this.layouts.set(struct, layout);
      return layout;
    } catch (error) {
      this.layouts.delete(struct);
      throw error;
    }
  }
}
