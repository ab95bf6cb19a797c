import { z } from 'zod';
import { VIOLATION_KINDS } from '../../runtime/check/kinds.js';
import type { CType } from './c-type.js';
import { LIST_PROMISES } from './list-promise.js';
import { RULE_ACTIONS, RULE_CONDITIONS, RULE_MODES, RULE_RELATIONS } from './rule.js';
import { DEFINE, SPEC_VERSION, type Spec } from './spec.js';

export const OVERRIDES_VERSION = 1;

const name = z.string().regex(/^[A-Za-z_$][\w$]*$/, 'expected a C identifier');
const amount = z.union([
  z
    .int()
    .min(0)
    .max(2 ** 30),
  name,
]);
const resultValue = z.union([z.int32(), z.boolean(), z.literal('non-zero')]);
const violation = z.enum(VIOLATION_KINDS);
const obligation = z.enum(['get-before-hand-off', 'put-when-done', 'serialize-lookup']);
const claim = z.enum(['holds', 'violated']);
const erratum = z.strictObject({ violation, reason: z.string() });
const scene = z.strictObject({
  setup: z.string().optional(),
  threads: z.array(z.string()),
  names: z.array(z.string()).optional(),
  end: z.string().optional(),
  leaves: z.array(z.string().regex(/^\w+(?::\d+)?$/)).optional(),
});
const scenario = scene
  .extend({ define: z.string().optional(), otherScenes: z.array(scene).optional() })
  .refine(({ threads, setup }) => threads.length > 0 || setup, { path: ['threads'], message: 'needs a thread' });

/** The clauses of a contract, each with the `extra` fields. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- zod infers it
function clauses<Extra extends z.ZodRawShape>(extra: Extra) {
  const one = z.literal(1).optional();
  return z
    .array(
      z.discriminatedUnion('kind', [
        z.strictObject({ kind: z.literal('set'), value: amount }).extend(extra),
        z.strictObject({ kind: z.literal('read') }).extend(extra),
        z
          .strictObject({
            kind: z.literal('increment'),
            by: amount,
            unless: z.literal(0).optional(),
          })
          .extend(extra),
        z
          .strictObject({ kind: z.literal('decrement'), by: amount, unless: one, onlyIf: one, toZero: z.literal(true).optional() })
          .extend(extra),
        z.strictObject({ kind: z.literal('call-on-zero'), callback: name }).extend(extra),
        z
          .strictObject({
            kind: z.literal('lock-on-zero'),
            lock: name,
            unlockedBy: z.enum(['callback', 'caller', 'function']),
          })
          .extend(extra),
        z
          .strictObject({
            kind: z.literal('result'),
            when: z.enum(['zero', 'changed']),
            then: resultValue,
            otherwise: resultValue,
          })
          .extend(extra),
        z.strictObject({ kind: z.literal('returns'), what: z.enum(['object', 'new-count', 'old-count']) }).extend(extra),
        z.strictObject({ kind: z.literal('saturates') }).extend(extra),
      ]),
    )
    .min(1);
}

export const overridesSchema = z.strictObject({
  version: z.literal(OVERRIDES_VERSION),
  functions: z
    .record(
      z.string(),
      z.strictObject({
        contract: clauses({}).optional(),
        remarks: z.array(z.string().min(1)).optional(),
        mustCheck: z.literal(true).optional(),
        forbid: z.record(z.string(), z.array(name)).optional(),
      }),
    )
    .optional(),
  rules: z.record(z.string(), z.strictObject({ obligation: obligation.optional(), remarks: z.array(z.string().min(1)).optional() })).optional(),
  examples: z
    .array(
      z.strictObject({
        containing: z.array(z.string().min(1)).min(1),
        ignore: z.literal(true).optional(),
        claim: claim.optional(),
        violation: violation.optional(),
        erratum: erratum.optional(),
        scenario: scenario.optional(),
        borrows: z.array(name).optional(),
        takes: z.array(name).optional(),
      }),
    )
    .optional(),
});

export type OverridesData = z.infer<typeof overridesSchema>;

const place = { file: z.string(), line: z.int(), column: z.int() };
const position = z.object(place);
const sentence = z.object({ text: z.string(), position, remark: z.literal(true).optional() });
const fates = z
  .array(z.object({ sentence, fate: z.enum(['read', 'remark', 'unread']), detail: z.string().optional() }))
  .optional();
const text = z.array(z.array(sentence));
const ruleAction = z.object({ kind: z.enum(RULE_ACTIONS), function: z.string().optional(), lock: z.string().optional() });
const ruleParts = z
  .array(
    z.object({
      mode: z.enum(RULE_MODES),
      action: ruleAction,
      order: z.array(z.object({ relation: z.enum(RULE_RELATIONS), action: ruleAction, only: z.literal(true).optional() })),
      conditions: z.array(z.object({ kind: z.enum(RULE_CONDITIONS), holds: z.boolean() })),
      sentence,
    }),
  )
  .optional();
const cType: z.ZodType<CType> = z.lazy(() =>
  z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('named'), name: z.string(), const: z.literal(true).optional() }),
    z.object({ kind: z.literal('pointer'), to: cType }),
    z.object({ kind: z.literal('array'), of: cType, length: z.string().optional() }),
    z.object({
      kind: z.literal('function'),
      returns: cType,
      params: z.array(z.object({ name: z.string().optional(), type: cType })),
      variadic: z.literal(true).optional(),
    }),
  ]),
);

const sourceFile = z.object({
  file: z.string(),
  text: z.string(),
  includes: z.record(z.string(), z.string()).optional(),
  isIncluded: z.literal(true).optional(),
  isInTree: z.literal(true).optional(),
});

export const specSchema: z.ZodType<Spec> = z.object({
  version: z.literal(SPEC_VERSION),
  symbols: z.array(
    z.object({
      kind: z.enum(['function', 'macro', 'struct', 'union', 'enum', 'typedef']),
      name: z.string(),
      position,
      summary: z.array(sentence),
      params: z
        .array(z.object({ name: z.string(), type: cType.optional(), text, position }))
        .optional(),
      returns: cType.optional(),
      attributes: z.array(z.string()),
      sections: z.array(z.object({ title: z.string(), text })),
      contract: z
        .object({
          counter: name,
          clauses: clauses({ sentence, assumed: z.literal(true).optional(), unlessAssumed: z.literal(true).optional() }),
        })
        .optional(),
      sentences: fates,
      listPromises: z.array(z.object({ kind: z.enum(LIST_PROMISES), sentence })).optional(),
      context: ruleParts,
      unread: z.object({ sentence, reason: z.string() }).optional(),
    }),
  ),
  topics: z.array(z.object({ title: z.string(), position, text })),
  rules: z.array(z.object({ number: z.int(), position, text, parts: ruleParts, sentences: fates, obligation: obligation.optional() })),
  prohibitions: z.array(
    z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('unchecked-result'), function: z.string(), sentence }),
      z.object({
        kind: z.literal('forbidden-argument'),
        function: z.string(),
        param: z.string(),
        index: z.int(),
        value: z.string(),
        sentence,
      }),
    ]),
  ),
  examples: z.array(
    z.object({
      ...place,
      title: z.string(),
      code: z.string(),
      claim,
      evidence: sentence.optional(),
      violation: violation.optional(),
      erratum: erratum.optional(),
      scenario: scenario.optional(),
      borrows: z.array(z.string()).optional(),
      takes: z.array(z.string()).optional(),
    }),
  ),
  norms: z.array(z.object({ sentence, example: z.int().optional() })),
  sources: z.array(sourceFile),
  headers: z.array(sourceFile).optional(),
  defines: z.array(z.string().regex(DEFINE, 'expected NAME or NAME=VALUE')).optional(),
  undefines: z.array(z.string()).optional(),
});
