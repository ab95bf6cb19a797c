// Follows an expression back to the imports that it may stand for.
import type { Rule, Scope } from 'eslint';
import type {
  AssignmentProperty,
  CallExpression,
  Identifier,
  MemberExpression,
  Node,
  Property,
} from 'estree';

/** The name under which a module exports the value, or one of the two below. */
export type Origin = string | typeof MODULE;
const MODULE = Symbol('a whole module');
export const NULL = 'NULL';

/** Nodes whose value is that of their `expression`. */
export const WRAPPERS = new Set([
  'ChainExpression',
  'TSAsExpression',
  'TSInstantiationExpression',
  'TSNonNullExpression',
  'TSSatisfiesExpression',
  'TSTypeAssertion',
]);

export function variableOf(
  context: Rule.RuleContext,
  node: Identifier,
): Scope.Variable | undefined {
  let scope: Scope.Scope | null = context.sourceCode.getScope(node);
  while (scope && !scope.set.has(node.name)) scope = scope.upper;
  return scope?.set.get(node.name);
}

export function keyOf(node: MemberExpression | Property): string | undefined {
  const key = node.type === 'Property' ? node.key : node.property;
  if (key.type === 'Literal') return String(key.value);
  return key.type === 'Identifier' && !node.computed ? key.name : undefined;
}

export class Origins {
  /** The variables that are being followed, since they can refer to each other. */
  private readonly open = new Set<Scope.Variable>();

  constructor(private readonly context: Rule.RuleContext) {}

  of(node: Node): Origin[] {
    if (WRAPPERS.has(node.type)) return this.of((node as { expression: Node }).expression);
    switch (node.type) {
      case 'Identifier':
        return this.ofVariable(node);
      case 'Literal':
        return node.raw === 'null' || node.value === 0 ? [NULL] : [];
      case 'UnaryExpression':
        return node.operator === 'void' ? [NULL] : [];
      case 'MemberExpression':
        return this.exportOf(node.object, keyOf(node));
      case 'ConditionalExpression':
        return [...this.of(node.consequent), ...this.of(node.alternate)];
      case 'LogicalExpression': {
        const left = this.of(node.left).filter((each) => node.operator === '&&' || each !== NULL);
        return [...left, ...this.of(node.right)];
      }
      case 'AwaitExpression':
        return node.argument.type === 'ImportExpression' ? [MODULE] : [];
      case 'CallExpression':
        return node.callee.type === 'Identifier' && node.callee.name === 'require' ? [MODULE] : [];
      default:
        return [];
    }
  }

  /** The functions that a call may reach, and their arguments; none if `apply` hides them. */
  ofCall({ callee, arguments: args }: CallExpression): { callees: Origin[]; args?: Node[] } {
    if (callee.type !== 'MemberExpression') return { callees: this.of(callee), args };
    if (keyOf(callee) === 'call') return { callees: this.of(callee.object), args: args.slice(1) };
    if (keyOf(callee) !== 'apply') return { callees: this.of(callee), args };
    const list = args[1]?.type === 'ArrayExpression' ? args[1].elements : [null];
    return {
      callees: this.of(callee.object),
      args: list.includes(null) ? undefined : (list as Node[]),
    };
  }

  private exportOf(module: Node, name: string | undefined): Origin[] {
    return name !== undefined && this.of(module).includes(MODULE) ? [name] : [];
  }

  private ofVariable(node: Identifier): Origin[] {
    const variable = variableOf(this.context, node);
    const definition = variable?.defs[0];
    if (!variable || !definition) return node.name === 'undefined' ? [NULL] : [];
    if (definition.type === 'ImportBinding') {
      if (definition.node.type !== 'ImportSpecifier') return [MODULE];
      const { imported } = definition.node;
      return [imported.type === 'Identifier' ? imported.name : String(imported.value)];
    }
    const writes = variable.references.filter((reference) => reference.isWrite());
    if (definition.type !== 'Variable' || writes.length !== 1 || this.open.has(variable)) return [];
    const { id, init } = definition.node;
    if (!init) return [];
    this.open.add(variable);
    const property = (id.type === 'ObjectPattern' ? id.properties : []).find(
      (each): each is AssignmentProperty =>
        each.type === 'Property' && each.value === definition.name,
    );
    const origins =
      id === definition.name ? this.of(init) : this.exportOf(init, property && keyOf(property));
    this.open.delete(variable);
    return origins;
  }
}
