// The structs that a file of emitted code needs classes for.
import { attempt, Untranslatable } from '../../c/ast.js';
import { innermost, type Layout } from '../layout.js';
import type { Body } from '../statement.js';
import type { StructType, Type } from '../type.js';
import { constantsIn, nodesIn } from '../walk.js';

/** The structs that a type's TypeScript spelling names. */
export function structsNamedBy(type: Type): StructType[] {
  if (type.kind === 'function') return [type.returns, ...type.params].flatMap(structsNamedBy);
  if (type.kind === 'pointer') return structsNamedBy(type.to);
  return type.kind === 'array' ? structsNamedBy(type.of) : type.kind === 'struct' ? [type] : [];
}

/** A struct that is not valid can still be pointed to. It then has no members. */
export function layoutOrDoubt(struct: StructType): Layout {
  const layout = attempt(() => struct.layout());
  if (!(layout instanceof Untranslatable)) return layout;
  return { size: 0, align: 1, isUnion: false, fields: [], members: new Map(), doubt: layout };
}

export function typesIn({ statements, variables }: Body): Type[] {
  const initializers = constantsIn(statements).flatMap(
    ({ initializer }) => initializer!.statements,
  );
  const types = nodesIn([...statements, ...initializers]).flatMap((node) =>
    node.kind === 'class'
      ? node.of
      : node.kind === 'closure'
        ? typesIn(node.body)
        : 'type' in node
          ? node.type
          : [],
  );
  return [...new Set([...variables.map(({ type }) => type), ...types])];
}

/**
 * Each comes after those that it embeds. Pointers are followed only from the structs that `isOwn`
 * accepts, since those of other headers lead to much of a kernel.
 */
export function structsFor(types: Type[], isOwn: (struct: StructType) => boolean): StructType[] {
  const done = new Set<StructType>();
  const pending = new Set(types.flatMap(structsNamedBy));
  const add = (struct: StructType): void => {
    if (struct.isRuntime || done.has(struct)) return;
    for (const { type } of layoutOrDoubt(struct).members.values()) {
      const embedded = innermost(type);
      if (embedded.kind === 'struct') add(embedded);
      else if (isOwn(struct)) for (const target of structsNamedBy(type)) pending.add(target);
    }
    done.add(struct);
  };
  for (const struct of pending) add(struct);
  return [...done];
}
