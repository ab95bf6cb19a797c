import { unsupported, Untranslatable, type Expression, type ExpressionOf } from '../syntax/ast.js';
import { walk } from '../syntax/walk.js';
import { translateCall } from './call.js';
import { dereference, elementOf, memberOf } from './memory.js';
import { quote } from './names.js';
import { binary, commonType, negate, unary } from './operators.js';
import type { Scope } from './scope.js';
import { BOOL, describeType, INT, UNSIGNED, VOID_POINTER, type Type } from './types.js';
import {
  condition,
  convert,
  followed,
  Level,
  literal,
  primary,
  within,
  type Value,
} from './value.js';

export function hasEffects(expression: Expression): boolean {
  return walk([expression]).some(({ kind }) => kind === 'call' || kind === 'assign');
}

function translateName({ name, at }: ExpressionOf<'name'>, scope: Scope): Value {
  if (name === 'NULL' || name === 'nullptr') return primary('null', VOID_POINTER, { constant: 0 });
  if (name === 'true' || name === 'false')
    return primary(name, BOOL, { constant: Number(name === 'true') });
  const value = scope.find(name) ?? scope.program.global(name, scope.frame, at);
  if (!value) throw new Untranslatable(`${name} is not declared`, at);
  return value;
}

function translateUnary({ operator, operand, at }: ExpressionOf<'unary'>, scope: Scope): Value {
  if (operator === '!' && operand.kind === 'unary' && operand.operator === '!') {
    return condition(translateExpression(operand.operand, scope), at);
  }
  const value = translateExpression(operand, scope);
  if (operator === '!' && value.guessedFor) {
    throw new Untranslatable(
      `declare ${value.guessedFor}(): it is not known whether 0 means success`,
      at,
    );
  }
  if (operator === '!') return negate(value, at);
  const isFunction = value.type.kind === 'pointer' && value.type.to.kind === 'function';
  if (operator === '*') return dereference(value, at);
  if (operator !== '&') return unary(operator, value, at);
  if (isFunction && !value.assignable) return value;
  if (!value.address) throw unsupported(`the address of this ${describeType(value.type)}`, at);
  return { ...value.address, target: value };
}

function translateAssignment(node: ExpressionOf<'assign'>, scope: Scope, isUsed: boolean): Value {
  const { operator, at } = node;
  const target = translateExpression(node.target, scope);
  if (!target.assignable) throw unsupported(`assigning to this ${describeType(target.type)}`, at);
  if (operator && hasEffects(node.target)) {
    throw unsupported(`${operator}= on a target with side effects`, at);
  }
  const operand = translateExpression(node.value, scope);
  const value = convert(
    operator ? binary(operator, target, operand, at) : operand,
    target.type,
    at,
  );
  const stored = {
    code: `${target.code} = ${within(Level.assign, value)}`,
    type: target.type,
    level: Level.assign,
  };
  if (!node.postfix || !isUsed) return stored;
  return convert(binary(operator === '+' ? '-' : '+', stored, operand, at), target.type, at);
}

function translateConditional(node: ExpressionOf<'conditional'>, scope: Scope): Value {
  const test = condition(translateExpression(node.test, scope), node.at);
  const arms = [node.then, node.otherwise].map((arm) => translateExpression(arm, scope));
  const types = arms.map(({ type }) => type);
  const pointers = types.filter(({ kind }) => kind === 'pointer');
  const type =
    pointers.find((t) => t !== VOID_POINTER && describeType(t) !== 'void *') ??
    pointers[0] ??
    (types.some(({ kind }) => kind === 'int') ? commonType(...arms) : types[0]!);
  const [then, otherwise] = arms.map((arm) => within(Level.assign, convert(arm, type, node.at)));
  return { code: `${within(Level.or, test)} ? ${then} : ${otherwise}`, type, level: Level.assign };
}

/** The type that a macro's argument names: `struct x`, a typedef, `typeof(e)`, or that of `e`. */
export function typeArgument(argument: Expression, scope: Scope): Type {
  const { types } = scope.program;
  if (argument.kind === 'type') return types.resolve(argument.type);
  if (argument.kind === 'call' && /^_*typeof_*$/.test(argument.callee) && argument.args[0]) {
    return typeArgument(argument.args[0], scope);
  }
  if (argument.kind === 'name' && !scope.find(argument.name)) {
    const type = types.named(argument.name.replace('$', ' '));
    if (type.kind !== 'opaque') return type;
    if (argument.name.includes('$'))
      throw new Untranslatable(`${type.name} is not defined`, argument.at);
  }
  return translateExpression(argument, scope).type;
}

/** `isUsed` is false where the value is thrown away. */
export function translateExpression(node: Expression, scope: Scope, isUsed = true): Value {
  const of = (inner: Expression): Value => translateExpression(inner, scope);
  const { at } = node;
  const { types } = scope.program;
  switch (node.kind) {
    case 'name':
      return translateName(node, scope);
    case 'number': {
      const value = literal(node.value, node.unsigned ? UNSIGNED : INT);
      return node.hex ? { ...value, code: `0x${node.value.toString(16)}` } : value;
    }
    case 'string':
      if (scope.program.example) return primary('kernel.text', VOID_POINTER, { nonNull: true });
      return primary(quote(node.value), { kind: 'string' });
    case 'call':
      return translateCall(node, scope, isUsed);
    case 'member':
      return memberOf(
        node.arrow ? dereference(of(node.object), at) : of(node.object),
        node.name,
        types,
        at,
      );
    case 'index':
      return elementOf(of(node.array), convert(of(node.index), INT, at), at);
    case 'unary':
      return translateUnary(node, scope);
    case 'binary':
      return binary(
        node.operator,
        translateExpression(node.left, scope, node.operator !== ','),
        of(node.right),
        at,
      );
    case 'assign':
      return translateAssignment(node, scope, isUsed);
    case 'conditional':
      return translateConditional(node, scope);
    case 'cast': {
      const type = types.resolve(node.type);
      return convert(
        translateExpression(node.operand, scope, type.kind !== 'void'),
        type,
        at,
        true,
      );
    }
    case 'sizeof': {
      const type = typeArgument(node.operand, scope);
      if (type.kind === 'opaque') throw unsupported(`the size of ${type.name}`, at);
      return literal(
        type.kind === 'int' ? type.bits / 8 : type.kind === 'bool' ? 1 : types.sizeOf(type),
        UNSIGNED,
      );
    }
    case 'unsupported':
      throw unsupported(node.what, at);
    default:
      throw unsupported('an initializer list', at);
  }
}

/** An argument for a parameter of type `to`. */
export function translateArgument(
  node: Expression,
  to: Type,
  scope: Scope,
  nullable = false,
): string {
  const value = convert(translateExpression(node, scope), to, node.at);
  // TypeScript takes `a < b, c > (d)` for a generic call.
  if (to.kind === 'bool' && value.code.includes(' < ')) return within(Level.primary, value);
  return nullable || to.kind !== 'pointer' ? within(Level.assign, value) : followed(value);
}
