import { baseType, declared } from '../c/declarator.js';
import type { Node } from '../c/parser.js';
import type { CType } from '../spec/c-type.js';
import { unsupported, type Expression, type Place } from './ast.js';

export const DEEPEST_NESTING = 120;

export interface Origin {
  placeOf(node: Node): Place;
  depth: number;
}

export function deeper(origin: Origin, node: Node): Origin {
  if (origin.depth < DEEPEST_NESTING) return { ...origin, depth: origin.depth + 1 };
  throw unsupported(`code nested more than ${DEEPEST_NESTING} deep`, origin.placeOf(node));
}

export function describeNode(node: Node): string {
  const names: Record<string, string> = {
    gnu_asm_expression: 'inline assembly',
    compound_statement: 'a statement expression',
  };
  return names[node.type] ?? `the ${node.type.replaceAll('_', ' ')}`;
}

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', 0: '\0' };

function unquote(literal: string): string {
  const inner = literal.replace(/^\w*["']|["']$/g, '');
  return inner.replace(/\\(.)/g, (_, char: string) => ESCAPES[char] ?? char);
}

function numberOf(text: string, at: Place): Expression {
  // The parser takes a sign for part of the literal.
  if (/^[-+]/.test(text)) {
    return { kind: 'unary', operator: text[0]!, operand: numberOf(text.slice(1), at), at };
  }
  const [, digits, suffix = ''] =
    /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l?|lu)$/i.exec(text) ?? [];
  const value = digits && /^0\d/.test(digits) ? parseInt(digits, 8) : Number(digits);
  const unsigned = /u/i.test(suffix) || (value >= 2 ** 31 && text.startsWith('0'));
  return value < (unsigned ? 2 ** 32 : 2 ** 31)
    ? { kind: 'number', value, unsigned, hex: /^0x/i.test(text), at }
    : { kind: 'unsupported', what: `the number ${text}, which is no 32-bit integer,`, at };
}

function typeOf(descriptor: Node): CType {
  return declared(baseType(descriptor), descriptor.childForFieldName('declarator')).type;
}

export function expressionOf(node: Node, outer: Origin): Expression {
  const origin = deeper(outer, node);
  const at = origin.placeOf(node);
  const field = (name: string): Node => node.childForFieldName(name)!;
  const part = (name: string): Expression => expressionOf(field(name), origin);
  const all = (list: Node): Expression[] => list.namedChildren.map((n) => expressionOf(n, origin));
  const operator = node.childForFieldName('operator')?.text ?? ',';
  switch (node.type) {
    case 'identifier':
    case 'true':
    case 'false':
    case 'null':
      return { kind: 'name', name: node.text, at };
    case 'number_literal':
      return numberOf(node.text, at);
    case 'char_literal':
      return numberOf(String(unquote(node.text).charCodeAt(0)), at);
    case 'string_literal':
      return { kind: 'string', value: unquote(node.text), at };
    case 'concatenated_string':
      return { kind: 'string', value: node.namedChildren.map((n) => unquote(n.text)).join(''), at };
    case 'parenthesized_expression':
      return expressionOf(node.namedChildren[0]!, origin);
    case 'call_expression': {
      const callee = part('function');
      const target = callee.kind === 'unary' && callee.operator === '*' ? callee.operand : callee;
      return target.kind === 'name'
        ? { kind: 'call', callee: target.name, args: all(field('arguments')), at }
        : { kind: 'unsupported', what: 'a call through a stored function pointer', at };
    }
    case 'field_expression':
      return {
        kind: 'member',
        object: part('argument'),
        name: field('field').text,
        arrow: operator === '->',
        at,
      };
    case 'subscript_expression':
      return { kind: 'index', array: part('argument'), index: part('index'), at };
    case 'unary_expression':
    case 'pointer_expression':
      return { kind: 'unary', operator, operand: part('argument'), at };
    case 'binary_expression':
    case 'comma_expression':
      return { kind: 'binary', operator, left: part('left'), right: part('right'), at };
    case 'assignment_expression':
      return {
        kind: 'assign',
        operator: operator.slice(0, -1),
        target: part('left'),
        value: part('right'),
        at,
      };
    case 'update_expression': {
      const postfix = node.text.startsWith(operator) ? {} : { postfix: true as const };
      return {
        kind: 'assign',
        operator: operator[0]!,
        target: part('argument'),
        value: numberOf('1', at),
        ...postfix,
        at,
      };
    }
    case 'conditional_expression':
      if (!field('consequence')) return { kind: 'unsupported', what: 'the operator ?:', at };
      return {
        kind: 'conditional',
        test: part('condition'),
        then: part('consequence'),
        otherwise: part('alternative'),
        at,
      };
    case 'cast_expression':
      return { kind: 'cast', type: typeOf(field('type')), operand: part('value'), at };
    case 'sizeof_expression': {
      const operand: Expression = field('type')
        ? { kind: 'type', type: typeOf(field('type')), at }
        : part('value');
      return { kind: 'sizeof', operand, at };
    }
    case 'initializer_list':
      return { kind: 'initializers', values: all(node), at };
    case 'initializer_pair':
      return part('value');
    default:
      return { kind: 'unsupported', what: describeNode(node), at };
  }
}
