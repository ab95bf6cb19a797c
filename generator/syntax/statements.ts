import { baseType, declared } from '../c/declarator.js';
import type { Node } from '../c/parser.js';
import type { Expression, Statement, StatementOf } from './ast.js';
import { deeper, describeNode, expressionOf, type Origin } from './expressions.js';
import { withGuards } from './guards.js';
import { OMITTED } from './informal.js';

export function isOmission(declaration: Node): boolean {
  return declaration.childForFieldName('type')?.text === OMITTED;
}

export function storageOf(node: Node): string[] {
  return node.namedChildren.filter((n) => n.type === 'storage_class_specifier').map((n) => n.text);
}

export function declarationsOf(node: Node, origin: Origin): StatementOf<'declare'>[] {
  return node.childrenForFieldName('declarator').map((declarator) => {
    const { name = '', type } = declared(baseType(node), declarator);
    const value = declarator.childForFieldName('value');
    const init = value ? { init: expressionOf(value, origin) } : {};
    return { kind: 'declare', name, type, ...init, at: origin.placeOf(declarator) };
  });
}

export function statementListOf(nodes: Node[], origin: Origin): Statement[] {
  return withGuards(nodes.flatMap((node) => statementsOf(node, origin)));
}

/** Labels become statements of their own, so one node can give several. */
export function statementsOf(node: Node, outer: Origin): Statement[] {
  const origin = deeper(outer, node);
  const at = origin.placeOf(node);
  const field = (name: string): Node | null => node.childForFieldName(name);
  const maybe = (child?: Node | null): Expression | undefined =>
    child ? expressionOf(child, origin) : undefined;
  const list = (nodes: Node[]): Statement[] => statementListOf(nodes, origin);
  const body = (child: Node): Statement[] =>
    list(child.type === 'compound_statement' ? child.namedChildren : [child]);
  switch (node.type) {
    case 'declaration':
      if (isOmission(node)) {
        return [{ kind: 'omitted', words: field('declarator')!.text.split('$'), at }];
      }
      return storageOf(node).some((word) => word === 'static' || word === 'extern')
        ? [{ kind: 'unsupported', what: 'a static variable inside a function', at }]
        : declarationsOf(node, origin);
    case 'expression_statement': {
      const expression = maybe(node.namedChildren[0]);
      return expression ? [{ kind: 'expression', expression, at }] : [];
    }
    case 'compound_statement':
      return [{ kind: 'block', body: body(node), at }];
    case 'if_statement': {
      const alternative = field('alternative')?.namedChildren[0];
      const otherwise = alternative && body(alternative);
      return [
        {
          kind: 'if',
          test: maybe(field('condition'))!,
          then: body(field('consequence')!),
          otherwise,
          at,
        },
      ];
    }
    case 'while_statement':
    case 'for_statement': {
      const first = field('initializer');
      const init: Statement[] =
        !first || first.type === 'declaration'
          ? list(first ? [first] : [])
          : [{ kind: 'expression', expression: maybe(first)!, at }];
      const [test, step] = [maybe(field('condition')), maybe(field('update'))];
      return [{ kind: 'loop', init, test, step, body: body(field('body')!), at }];
    }
    case 'do_statement':
      return [{ kind: 'do', test: maybe(field('condition'))!, body: body(field('body')!), at }];
    case 'switch_statement': {
      const arms = field('body')!.namedChildren;
      if (arms.some((arm) => arm.type !== 'case_statement')) {
        return [{ kind: 'unsupported', what: 'code before the first case of a switch', at }];
      }
      const cases = arms.map((arm) => {
        const value = maybe(arm.childForFieldName('value'));
        return { value, body: list(arm.namedChildren.slice(value ? 1 : 0)) };
      });
      return [{ kind: 'switch', subject: maybe(field('condition'))!, cases, at }];
    }
    case 'return_statement':
      return [{ kind: 'return', value: maybe(node.namedChildren[0]), at }];
    case 'break_statement':
      return [{ kind: 'break', at }];
    case 'continue_statement':
      return [{ kind: 'continue', at }];
    case 'goto_statement':
      return [{ kind: 'goto', label: field('label')!.text, at }];
    case 'labeled_statement':
      return [
        { kind: 'label', label: field('label')!.text, at },
        ...list(node.namedChildren.slice(1)),
      ];
    default:
      return [{ kind: 'unsupported', what: describeNode(node), at }];
  }
}
