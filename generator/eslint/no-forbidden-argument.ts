import type { Rule } from 'eslint';
import { NULL, Origins } from './origins.js';
import { citation, prohibitionsOf } from './prohibitions.js';

export const noForbiddenArgument: Rule.RuleModule = {
  meta: {
    type: 'problem',
    docs: { description: 'Disallow arguments that the documentation forbids', recommended: true },
    schema: [],
    messages: { forbidden: '{{value}} may not be the {{param}} of {{name}}: {{citation}}' },
  },
  create(context) {
    const prohibitions = prohibitionsOf(context, 'forbidden-argument');
    const origins = new Origins(context);
    return {
      CallExpression(call) {
        const { callees, args } = origins.ofCall(call);
        for (const prohibition of prohibitions) {
          const { function: name, param, index, value } = prohibition;
          if (!args || !callees.includes(name)) continue;
          if (args.slice(0, index + 1).some(({ type }) => type === 'SpreadElement')) continue;
          const argument = args[index];
          if (!(argument ? origins.of(argument) : [NULL]).includes(value)) continue;
          const data = { name, param, value, citation: citation(prohibition) };
          context.report({ node: argument ?? call, messageId: 'forbidden', data });
        }
      },
    };
  },
};
