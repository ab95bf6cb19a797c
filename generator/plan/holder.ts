// Finds where a lookup expects objects to be, so that a scenario can put one there.
import type { TypeSyntax } from '../c/ast.js';
import { nameOf, type Syntax } from '../c/walk.js';
import type { Workbench } from './workbench.js';

const LIST = 'struct list_head';

/** The static that stands for the argument of a parameter that points to this uncounted struct. */
export function instanceOf(struct: string, bench: Workbench): string {
  const name = `the_${struct.replace('struct ', '')}`;
  if (!bench.definitions.has(name)) bench.write(`static ${struct} ${name};`);
  return name;
}

/** Every place within `place`, a variable of `type`, that is a list or can point to a `struct`. */
function slotsIn(
  place: string,
  type: TypeSyntax,
  struct: string,
  bench: Workbench,
  depth = 0,
): [string, boolean][] {
  if (type.kind === 'array') return slotsIn(`${place}[0]`, type.of, struct, bench, depth);
  if (bench.pointee(type) === struct) return [[place, false]];
  if (bench.nameOf(type) === LIST) return [[place, true]];
  const members = depth < 4 ? bench.membersOf(bench.nameOf(type)) : [];
  return members.flatMap((member) =>
    slotsIn(`${place}.${member.name}`, member.type, struct, bench, depth + 1),
  );
}

export interface Holder {
  isList: boolean;
  /** The C statement that puts `object` there. */
  insert(object: string): string;
}

/** The static list or pointer in which the code of `nodes` can find a `struct`. */
export function holderOf(
  {
    nodes,
    definition,
  }: { nodes: Syntax[]; definition?: { type: { params: { type: TypeSyntax }[] } } },
  struct: string,
  bench: Workbench,
): Holder | undefined {
  const statics = nodes.flatMap((node): [string, TypeSyntax][] => {
    const variable = node.kind === 'name' ? bench.definitions.get(node.name) : undefined;
    return variable?.kind === 'variable' ? [[variable.name, variable.type]] : [];
  });
  const passed = (definition?.type.params ?? []).flatMap(({ type }): [string, TypeSyntax][] => {
    const name = bench.pointee(type);
    const isContainer =
      name && !bench.counterOf(name) && (name === LIST || bench.membersOf(name).length > 0);
    return isContainer ? [[instanceOf(name, bench), { kind: 'named', name }]] : [];
  });
  const [slot] = [...statics, ...passed].flatMap(([name, type]) =>
    slotsIn(name, type, struct, bench),
  );
  if (!slot) return undefined;
  const [place, isList] = slot;
  if (!isList) return { isList, insert: (object) => `${place} = ${object};` };
  const links = bench
    .membersOf(struct)
    .filter(({ type }) => bench.nameOf(type) === LIST)
    .map(({ name }) => name);
  const followed = nodes.flatMap((node) =>
    node.kind === 'call' ? (nameOf(node.args[2]) ?? []) : [],
  );
  const link = links.find((name) => followed.includes(name)) ?? bench.pathTo(LIST, struct);
  return link === undefined
    ? undefined
    : { isList, insert: (object) => `list_add(&${object}->${link}, &${place});` };
}
