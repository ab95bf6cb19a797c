// The classes and constants that translated code refers to.
import { isStorable, pointedView } from './memory.js';
import { identifiersIn, indent, propertyName, safeName } from './names.js';
import type { Program } from './program.js';
import { typeScriptType, type StructType, type Type } from './types.js';

export interface ViewClass {
  struct: StructType;
  base: 'View' | 'Refcount';
  members: string[];
}

function accessors(property: string, offset: number, type: Type): string[][] {
  const word = `this.words, this.index${offset ? ` + ${offset / 4}` : ''}`;
  const method = (head: string, body: string): string[] => [`${head} {`, ...indent([body]), '}'];
  if (type.kind === 'struct')
    return [method(`get ${property}(): ${type.view}`, `return new ${type.view}(${word});`)];
  const load = `Atomics.load(${word})`;
  const [read, write] =
    type.kind === 'pointer'
      ? [
          `loadPointer(this, ${offset}, ${pointedView(type)})`,
          `storePointer(this, ${offset}, value)`,
        ]
      : type.kind === 'int'
        ? [type.signed ? load : `${load} >>> 0`, `Atomics.store(${word}, value)`]
        : [`${load} !== 0`, `Atomics.store(${word}, value ? 1 : 0)`];
  const tsType = typeScriptType(type);
  return [
    method(`get ${property}(): ${tsType}`, `return ${read};`),
    method(`set ${property}(value: ${tsType})`, `${write};`),
  ];
}

function viewClass(struct: StructType, program: Program): ViewClass {
  // A private member keeps two structs of one shape from being one type.
  const brand = `declare private readonly is${struct.view}${struct.isBareCounter ? '' : '$'}: true;`;
  if (struct.isBareCounter) return { struct, base: 'Refcount', members: [brand] };
  const { size, members } = program.types.layoutOf(struct);
  const stored = [...members].filter(([, { type }]) => isStorable(type));
  const table = stored.map(([name, { offset, type }]) => {
    const held =
      type.kind === 'struct' ? type.view : type.kind === 'pointer' ? "'pointer'" : "'int'";
    return `${propertyName(name)}: { offset: ${offset}, type: ${held} },`;
  });
  const head = [
    `static override readonly size: number = ${size};`,
    ...(table.length > 0
      ? ['static override readonly members: Record<string, Member> = {', ...indent(table), '};']
      : []),
    brand,
  ];
  const methods = stored.flatMap(([name, { offset, type }]) =>
    accessors(propertyName(name), offset, type),
  );
  return {
    struct,
    base: 'View',
    members: [...head, ...methods.flatMap((lines) => ['', ...lines])],
  };
}

/** The classes that `code` needs, each after those that it embeds. `imported` need no class. */
export function viewClassesFor(
  code: string,
  program: Program,
  imported: (struct: StructType) => boolean = () => false,
): ViewClass[] {
  const named = (text: string): StructType[] => {
    const names = identifiersIn(text);
    return [...program.types.structs.values()].filter(({ view }) => names.has(view));
  };
  const classes = new Map<StructType, ViewClass>();
  const pending = named(code);
  const add = (struct: StructType): void => {
    if (struct.runtime || imported(struct) || classes.has(struct)) return;
    const own = viewClass(struct, program);
    for (const { type } of program.types.layoutOf(struct).members.values()) {
      if (type.kind === 'struct') add(type);
    }
    classes.set(struct, own);
    pending.push(...named(own.members.join('\n')));
  };
  for (const struct of pending) add(struct);
  return [...classes.values()];
}

/** The declarations of the constants that `code` names, each after those that it is built from. */
export function constantsFor(code: string, program: Program): string[] {
  const constants = [...program.definitions.values()].filter(({ kind }) => kind === 'constant');
  const lines = new Map<string, string>();
  const addNamedIn = (text: string): void => {
    const names = identifiersIn(text);
    for (const { name } of constants) {
      if (lines.has(name) || !names.has(safeName(name)) || !program.isUsedConstant(name)) continue;
      const value = program.constant(name).code;
      addNamedIn(value);
      lines.set(name, `const ${safeName(name)}: number = ${value};`);
    }
  };
  addNamedIn(code);
  return [...lines.values()];
}
