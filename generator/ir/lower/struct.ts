// From a struct's definition to its type. Its layout is worked out when it is first needed.
import type * as c from '../../c/ast.js';
import { attempt, Untranslatable } from '../../c/ast.js';
import { layOut, sizeOf, type FieldShape, type Layout } from '../layout.js';
import type { Program } from '../program.js';
import { INT, type Qualified, type StructType } from '../type.js';
import { alignmentOf, integerConstant } from './constants.js';
import type { Scope } from './scope.js';
import { resolveType } from './types.js';

/** An example's objects share a small heap. */
const LARGEST_IN_EXAMPLE = 8192;
const OMITTED: FieldShape = { name: '', type: INT, qualifiers: {}, isPacked: false };

function shapeOf(
  field: c.Field,
  struct: c.DefinitionOf<'struct'>,
  view: string,
  scope: Scope,
): FieldShape {
  const { name, attributes } = field;
  const resolved = resolveType(field.type, scope, struct.at, `${view}_${name}`);
  const isPacked = !!(attributes?.packed ?? struct.attributes?.packed);
  const shape = { ...resolved, name, isPacked, aligned: alignmentOf(attributes, scope) };
  const { type } = resolved;
  if (!field.width || type.kind === 'opaque') return shape;
  const width = Number(integerConstant(field.width, scope));
  const most = type.kind === 'bool' ? 1 : type.kind === 'int' ? Math.min(type.bits, 64) : -1;
  if (width >= (name ? 1 : 0) && width <= most) return { ...shape, width };
  throw new Untranslatable(`a bit-field of this type cannot have ${width} bits`, field.width.at);
}

function layoutOf(struct: c.DefinitionOf<'struct'>, view: string, scope: Scope): Layout {
  const { name, at, members, attributes, pack } = struct;
  const fields = members.map((field) =>
    field === 'omitted' ? OMITTED : shapeOf(field, struct, view, scope),
  );
  const aligned = alignmentOf(attributes, scope);
  const layout = layOut({ name, at, isUnion: name.startsWith('union'), fields, aligned, pack });
  const unknown = [struct, ...members]
    .map((each) => each !== 'omitted' && each.attributes?.unknown)
    .concat(fields.map((field) => field.unknown))
    .find(Boolean);
  if (unknown)
    layout.doubt ??= new Untranslatable(
      `${unknown} is not known, and is taken to change nothing`,
      at,
    );
  if (!scope.program.example) return layout;
  if (layout.size > LARGEST_IN_EXAMPLE) {
    throw new Untranslatable(`${name} is larger than ${LARGEST_IN_EXAMPLE} bytes`, at);
  }
  // The checker tells objects apart by their words.
  const size = Math.ceil(Math.max(layout.size, 1) / 4) * 4;
  return { ...layout, size, align: Math.max(layout.align, 4) };
}

export function structType(
  definition: c.DefinitionOf<'struct'>,
  scope: Scope,
  hint: string,
): StructType {
  const { program } = scope;
  const { name, at } = definition;
  const isSupplied = program.primitives.definitions.get(name) === definition;
  const runtimeView = isSupplied ? program.primitives.views.get(name) : undefined;
  const view = runtimeView ?? program.newView(name.includes(' ') ? name : hint || 'Anonymous');
  let layout: Layout | Untranslatable | undefined;
  const type: StructType = {
    kind: 'struct',
    name,
    view,
    layout() {
      if (!layout) {
        layout = new Untranslatable(`${name} contains itself`, at);
        layout = attempt(() => scope.frame.nested(at, () => layoutOf(definition, view, scope)));
      }
      if (layout instanceof Untranslatable) throw layout;
      return layout;
    },
  };
  return runtimeView ? { ...type, isRuntime: true } : type;
}

export function bareCounter(name: string, program: Program): Qualified {
  if (!program.types.has(name)) {
    const size = sizeOf(INT);
    const layout = (): Layout => ({
      size,
      align: size,
      isUnion: false,
      fields: [],
      members: new Map(),
    });
    const type: StructType = {
      kind: 'struct',
      name,
      view: program.newView(name),
      isBareCounter: true,
      layout,
    };
    program.types.set(name, { type, qualifiers: {} });
  }
  return program.types.get(name)!;
}
