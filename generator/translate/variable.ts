import { Untranslatable, type StatementOf } from '../syntax/ast.js';
import { translateExpression } from './expression.js';
import { identifiersIn } from './names.js';
import type { Scope } from './scope.js';
import { marked } from './trace-marks.js';
import { typeScriptType } from './types.js';
import { convert, Level, within, zeroOf, type Value } from './value.js';

/** With `hoisted`, the declaration goes there and leaves an assignment behind. */
export function translateDeclaration(
  node: StatementOf<'declare'>,
  scope: Scope,
  hoisted?: string[],
): string[] {
  const { name, init, at } = node;
  const { assigned, boxed, program } = scope.frame;
  const type = program.types.resolve(node.type);
  // `struct x *p = kmalloc(sizeof(*p))` names the variable in its own initializer.
  const probe = scope.nested();
  const itself = probe.declare(name, type, at);
  const value = init ? convert(translateExpression(init, probe), type, at) : zeroOf(type, at);
  if (identifiersIn(value.code).has(itself)) {
    throw new Untranslatable(`${name} is used in its own initializer`, at);
  }
  const isFixed = !hoisted && !assigned.has(name) && !boxed.has(name);
  const nonNull = isFixed && value.nonNull;
  const variable = scope.declare(name, type, at, nonNull);
  const tsType = typeScriptType(type, !nonNull);
  const declare = (initial: Value): string => {
    const code = within(Level.assign, initial);
    if (boxed.has(name)) return `const ${variable}: Box<${tsType}> = { value: ${code} };`;
    // A plain `= null` would narrow the variable to null for good.
    const typed = code === 'null' ? ` = null as ${tsType}` : `: ${tsType} = ${code}`;
    return `${isFixed ? 'const' : 'let'} ${variable}${typed};`;
  };
  if (!hoisted) return marked(init, scope, [declare(value)]);
  hoisted.push(declare(zeroOf(type, at)));
  return init
    ? marked(init, scope, [`${scope.find(name)!.code} = ${within(Level.assign, value)};`])
    : [];
}
