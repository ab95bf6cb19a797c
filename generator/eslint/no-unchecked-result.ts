import type { Rule } from 'eslint';
import type { Node } from 'estree';
import { keyOf, Origins, variableOf, WRAPPERS, type Origin } from './origins.js';
import { citation, prohibitionsOf } from './prohibitions.js';

/** True if `node` is the callback of a `forEach`, which drops what that returns. */
function isEachCallback(node: Rule.Node): boolean {
  const { parent } = node;
  if (parent?.type !== 'CallExpression' || parent.arguments[0] !== node) return false;
  return parent.callee.type === 'MemberExpression' && keyOf(parent.callee) === 'forEach';
}

function isNeverRead(context: Rule.RuleContext, target: Node): boolean {
  const variable = target.type === 'Identifier' ? variableOf(context, target) : undefined;
  const definition = variable?.defs[0];
  if (!variable || !definition) return false;
  if ((definition.parent as Rule.Node | null)?.parent?.type === 'ExportNamedDeclaration')
    return false;
  return variable.references.every(
    (use) => !use.isRead() || isDropped(context, use.identifier as Rule.Node, false),
  );
}

/** True if nothing can depend on the value of `node`. */
function isDropped(context: Rule.RuleContext, node: Rule.Node, viaVariables = true): boolean {
  const parent = node.parent!;
  const passedOn = (): boolean => isDropped(context, parent, viaVariables);
  switch (parent.type) {
    case 'ExpressionStatement':
      return true;
    case 'ForStatement':
      return parent.test !== node;
    case 'UnaryExpression':
      return parent.operator === 'void' || passedOn();
    case 'SequenceExpression':
      return parent.expressions.at(-1) !== node || passedOn();
    case 'LogicalExpression':
      return parent.right === node && passedOn();
    case 'ConditionalExpression':
      return parent.test !== node && passedOn();
    case 'AwaitExpression':
    case 'BinaryExpression':
      return passedOn();
    case 'ArrowFunctionExpression':
      return isEachCallback(parent);
    case 'VariableDeclarator':
      return viaVariables && isNeverRead(context, parent.id);
    case 'AssignmentExpression':
      return viaVariables && isNeverRead(context, parent.left) && passedOn();
    default:
      return WRAPPERS.has(parent.type) && passedOn();
  }
}

export const noUncheckedResult: Rule.RuleModule = {
  meta: {
    type: 'problem',
    docs: {
      description: 'Require checking results that the documentation says to check',
      recommended: true,
    },
    schema: [],
    messages: { unchecked: 'The result of {{name}} is not checked: {{citation}}' },
  },
  create(context) {
    const prohibitions = prohibitionsOf(context, 'unchecked-result');
    const origins = new Origins(context);
    const reportIf = (node: Node, callees: Origin[], dropped: () => boolean): void => {
      const prohibition = prohibitions.find((each) => callees.includes(each.function));
      if (!prohibition || !dropped()) return;
      const data = { name: prohibition.function, citation: citation(prohibition) };
      context.report({ node, messageId: 'unchecked', data });
    };
    return {
      CallExpression(call) {
        reportIf(call, origins.ofCall(call).callees, () => isDropped(context, call));
        const callback = call.arguments[0] as Rule.Node | undefined;
        if (callback) reportIf(callback, origins.of(callback), () => isEachCallback(callback));
      },
    };
  },
};
