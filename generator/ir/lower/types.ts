// From types as they are written to the types that they mean.
import type * as c from '../../c/ast.js';
import { attempt, Untranslatable } from '../../c/ast.js';
import { alignOf, sizeOf } from '../layout.js';
import { basicType, INT, CHAR, pointerTo, type Qualified, type Signature } from '../type.js';
import { alignmentOf, enumType, integerConstant } from './constants.js';
import { lowerExpression } from './expression.js';
import { tryLocation } from './location.js';
import type { Scope } from './scope.js';
import { bareCounter, structType } from './struct.js';

/** In an example, longer arrays of bytes are text whose content is not followed. */
const LONGEST_EXAMPLE_TEXT = 64;

function qualifiersOf({ const: isConst, volatile, atomic }: c.Qualifiers): c.Qualifiers {
  return {
    ...(isConst && { const: isConst }),
    ...(volatile && { volatile }),
    ...(atomic && { atomic }),
  };
}

export function signatureOf(syntax: c.FunctionSyntax, scope: Scope, at: c.Place): Signature {
  const params = syntax.params.map((param) => {
    // An array parameter is a pointer, so its length does not matter.
    const written =
      param.type.kind === 'array' ? { kind: 'pointer' as const, to: param.type.of } : param.type;
    const { type, qualifiers } = resolveType(written, scope, at);
    if (type.kind === 'array') return pointerTo(type.of, qualifiers);
    return type.kind === 'function' ? pointerTo(type) : type;
  });
  const names = syntax.params.map(({ name }) => name);
  const returns = resolveType(syntax.returns, scope, at).type;
  return { kind: 'function', returns, params, names, isVariadic: syntax.variadic };
}

/** The type that an operand names, as in `sizeof(x)`, or that it has. */
export function operandType(operand: c.Expression, scope: Scope): Qualified {
  const { at } = operand;
  if (operand.kind === 'type') return resolveType(operand.type, scope, at);
  const name = operand.kind === 'name' ? operand.name : '';
  if (
    scope.find(name)?.definition?.kind === 'typedef' ||
    scope.program.options.bareCounters.has(name)
  ) {
    return resolveType({ kind: 'named', name }, scope, at);
  }
  if (operand.kind === 'string' || name === '__func__') {
    const { length } = operand.kind === 'string' ? operand.value : scope.frame.name;
    return { type: { kind: 'array', of: CHAR, length: length + 1 }, qualifiers: {} };
  }
  const { type, qualifiers = {} } = scope.frame.unevaluated(
    (): Partial<Qualified> => tryLocation(operand, scope) ?? lowerExpression(operand, scope),
  );
  return { type: type!, qualifiers };
}

function typedefType(
  { name, type, attributes, at }: c.DefinitionOf<'typedef'>,
  scope: Scope,
): Qualified {
  if (attributes?.unknown && /^(?:mode|.*vector.*)$/.test(attributes.unknown)) {
    return {
      type: { kind: 'opaque', name: `a type with the attribute ${attributes.unknown}` },
      qualifiers: {},
    };
  }
  const resolved = resolveType(type, scope, at, name);
  const align = alignmentOf(attributes, scope) ?? resolved.align;
  // Beside a pointer, such a macro is a calling convention or an address space.
  const unknown =
    resolved.type.kind === 'pointer' ? undefined : (attributes?.unknown ?? resolved.unknown);
  return { ...resolved, align, unknown };
}

export function definedType(
  definition: c.Definition,
  scope: Scope,
  hint = '',
): Qualified | undefined {
  const { types } = scope.program;
  const { kind } = definition;
  if (!types.has(definition)) {
    if (kind === 'typedef') types.set(definition, typedefType(definition, scope));
    if (kind === 'struct')
      types.set(definition, { type: structType(definition, scope, hint), qualifiers: {} });
    if (kind === 'enum')
      types.set(definition, { type: enumType(definition, scope), qualifiers: {} });
  }
  return types.get(definition);
}

function namedType(
  syntax: c.TypeSyntax & { kind: 'named' },
  scope: Scope,
  hint: string,
): Qualified {
  const { name, definition, of } = syntax;
  const { program } = scope;
  if (of) {
    const found = operandType(of, scope);
    return name.includes('unqual') ? { ...found, qualifiers: {} } : found;
  }
  const basic = basicType(name);
  if (basic) return { type: basic, qualifiers: {} };
  const meaning = definition ? { definition, scope } : scope.find(name);
  const defined = meaning?.definition && definedType(meaning.definition, meaning.scope, hint);
  if (defined) return defined;
  if (program.options.bareCounters.has(name))
    return bareCounter(name, program.example?.module ?? program);
  return { type: name.startsWith('enum ') ? INT : { kind: 'opaque', name }, qualifiers: {} };
}

function arrayType(
  syntax: c.TypeSyntax & { kind: 'array' },
  element: Qualified,
  scope: Scope,
): Qualified {
  const { size } = syntax;
  const length = size && attempt(() => Number(integerConstant(size, scope)));
  const isText = element.type.kind === 'int' && element.type.bits === 8;
  if (
    length instanceof Untranslatable ||
    (scope.program.example && isText && length! > LONGEST_EXAMPLE_TEXT)
  ) {
    return {
      type: { kind: 'opaque', name: `an array of length ${syntax.length}` },
      qualifiers: {},
    };
  }
  if (length! < 0) throw new Untranslatable('an array has a negative length', size!.at);
  return { ...element, type: { kind: 'array', of: element.type, length } };
}

/** `hint` names the class of a struct that has no tag. */
export function resolveType(syntax: c.TypeSyntax, scope: Scope, at: c.Place, hint = ''): Qualified {
  return scope.frame.nested(at, (): Qualified => {
    if (syntax.kind === 'function') return { type: signatureOf(syntax, scope, at), qualifiers: {} };
    if (syntax.kind === 'array')
      return arrayType(syntax, resolveType(syntax.of, scope, at, hint), scope);
    if (syntax.kind === 'pointer') {
      const { type, qualifiers } = resolveType(syntax.to, scope, at, hint);
      return { type: pointerTo(type, qualifiers), qualifiers: qualifiersOf(syntax) };
    }
    const found = namedType(syntax, scope, hint);
    if (syntax.atomic && found.type.kind === 'struct') {
      // Up to 8 bytes, its size is raised to a power of 2, and is its alignment too.
      const bytes = attempt(() => sizeOf(found.type));
      const size = [1, 2, 4, 8].find((each) => typeof bytes === 'number' && bytes <= each);
      return { type: { kind: 'opaque', name: `_Atomic ${found.type.name}`, size }, qualifiers: {} };
    }
    return { ...found, qualifiers: { ...found.qualifiers, ...qualifiersOf(syntax) } };
  });
}

export function alignmentOfOperand(operand: c.Expression, scope: Scope): number {
  const { type, align } = operandType(operand, scope);
  const location = scope.frame.unevaluated(() => tryLocation(operand, scope));
  if (location?.kind === 'member') return location.member.align;
  const declared = location?.kind === 'variable' ? location.variable.align : undefined;
  return declared ?? align ?? alignOf(type);
}
