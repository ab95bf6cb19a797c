import { baseType, declared } from '../c/declarator.js';
import type { Node } from '../c/parser.js';
import type { CType } from '../spec/c-type.js';
import type { Definition, Expression, Field, Statement, Unit } from './ast.js';
import { deeper, expressionOf, type Origin } from './expressions.js';
import { withGuards } from './guards.js';
import {
  declarationsOf,
  isOmission,
  statementListOf,
  statementsOf,
  storageOf,
} from './statements.js';
import { findAll } from './walk.js';

function enumerators(list: Node, origin: Origin): Definition[] {
  let previous: Expression | undefined;
  return list.namedChildren.map((enumerator) => {
    const at = origin.placeOf(enumerator);
    const number = (value: number): Expression => ({
      kind: 'number',
      value,
      unsigned: false,
      hex: false,
      at,
    });
    const stated = enumerator.childForFieldName('value');
    const name = enumerator.childForFieldName('name')?.text ?? '';
    const value: Expression = stated
      ? expressionOf(stated, origin)
      : !previous || previous.kind === 'number'
        ? number(previous ? previous.value + 1 : 0)
        : { kind: 'binary', operator: '+', left: previous, right: number(1), at };
    previous = value.kind === 'number' ? value : { kind: 'name', name, at };
    return { kind: 'constant', name, value, at };
  });
}

/** Adds what a type specifier defines to `into`. A struct with no tag is given `alias`. */
function specify(
  specifier: Node | null,
  alias: string,
  outer: Origin,
  into: Definition[],
): CType | undefined {
  const body = specifier?.childForFieldName('body');
  if (!specifier || !body) return undefined;
  const origin = deeper(outer, specifier);
  if (specifier.type === 'enum_specifier') into.push(...enumerators(body, origin));
  if (specifier.type !== 'struct_specifier') return undefined;
  const tag = specifier.childForFieldName('name')?.text ?? alias;
  const members = body.namedChildren.flatMap((member): (Field | 'omitted')[] => {
    if (isOmission(member)) return ['omitted'];
    const declarators = member.childrenForFieldName('declarator');
    const inner = `${tag}_${declarators[0]?.text.replace(/\W/g, '')}`;
    const base = specify(member.childForFieldName('type'), inner, origin, into) ?? baseType(member);
    const isBitField = member.namedChildren.some(({ type }) => type === 'bitfield_clause');
    return declarators.map((declarator) => {
      const { name = '', type } = declared(base, declarator);
      return { name, type: isBitField ? { kind: 'named', name: 'bit-field' } : type };
    });
  });
  into.push({ kind: 'struct', name: `struct ${tag}`, members, at: origin.placeOf(specifier) });
  return { kind: 'named', name: `struct ${tag}` };
}

/** Sorts the top-level nodes of a file or block into definitions and bare statements. */
export function unitOf(root: Node, origin: Origin): Unit {
  const definitions: Definition[] = [];
  const statements: Statement[] = [];
  for (const node of root.namedChildren) {
    const at = origin.placeOf(node);
    const declarators = node.childrenForFieldName('declarator');
    const alias = declarators[0]?.text.replace(/\W/g, '') ?? 'anonymous';
    const specifier = node.type.endsWith('_specifier') ? node : node.childForFieldName('type');
    const base = specify(specifier, alias, origin, definitions) ?? baseType(node);
    const storage = storageOf(node);
    const isStatic = storage.includes('static');
    if (node.type === 'type_definition') {
      for (const { name = '', type } of declarators.map((d) => declared(base, d))) {
        definitions.push({ kind: 'typedef', name, type, at });
      }
    } else if (node.type === 'function_definition') {
      const { name = '', type } = declared(base, declarators[0]!);
      const block = node.childForFieldName('body')!;
      const body = statementListOf(block.namedChildren, origin);
      if (type.kind === 'function')
        definitions.push({ kind: 'function', name, type, isStatic, body, at });
      else statements.push({ kind: 'unsupported', what: `the block after ${name}`, at });
    } else if (node.type === 'declaration' && !isOmission(node)) {
      for (const [index, declaration] of declarationsOf(node, origin).entries()) {
        const { name, init } = declaration;
        const { type } = declared(base, declarators[index]!);
        if (type.kind === 'function')
          definitions.push({ kind: 'function', name, type, isStatic, at });
        else if (storage.length > 0) definitions.push({ kind: 'variable', name, type, init, at });
        else statements.push({ ...declaration, type });
      }
    } else if (specifier !== node) statements.push(...statementsOf(node, origin));
  }
  // Where nothing runs, the declarations are globals and not the locals of a fragment.
  const runs = statements.some(({ kind }) => kind !== 'declare' && kind !== 'omitted');
  if (runs || findAll(statements, 'call').length > 0)
    return { definitions, statements: withGuards(statements) };
  for (const statement of statements) {
    if (statement.kind === 'declare') definitions.push({ ...statement, kind: 'variable' });
  }
  return { definitions, statements: [] };
}
