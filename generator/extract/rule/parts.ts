// Joins the phrases of a rule's sentence into its parts.
import type { Sentence } from '../../spec/prose.js';
import type { RuleAction, RuleCondition, RulePart } from '../../spec/rule.js';
import type { Piece } from '../grammar/cover.js';
import type { Act, RulePhrase } from './phrases.js';

export interface Setting {
  sentence: Sentence;
  resolve(act: Act): RuleAction;
  /** The action of the part before this sentence, which "afterwards" refers to. */
  previous?: RuleAction;
  /** The function whose Context section this is. */
  self?: string;
  /** Those of a sentence that only set the scene. */
  conditions: RuleCondition[];
}

type Order = RulePart['order'][0];

/** "Be called" and "be held" take their action from the subject before the "must". */
const isBlank = (act: Act): boolean => act.kind === 'call' && act.name === undefined;

/** The parts, and the conditions left for the next sentence. Nothing, if the phrases make no rule. */
export function partsOf(
  pieces: Piece<RulePhrase>[],
  { sentence, resolve, previous, self, ...setting }: Setting,
): { parts: RulePart[]; conditions: RuleCondition[] } | undefined {
  const parts: RulePart[] = [];
  let conditions = [...setting.conditions];
  let order: Order[] = [];
  let mode: RulePart['mode'] | undefined;
  let subject: RuleAction | undefined;
  /** One that still needs its action, and the list that it then joins. */
  let relation: [Omit<Order, 'action'>, Order[]] | undefined;
  let isFirst = false;
  const called: RuleAction | undefined = self === undefined ? undefined : resolve({ kind: 'call' });
  const add = (mode: RulePart['mode'], action: RuleAction): void => {
    parts.push({ mode, action, order, conditions, sentence });
    [order, conditions, subject] = [[], [], undefined];
  };
  for (const [index, { joint, meaning }] of pieces.entries()) {
    const current = parts.at(-1);
    const next = pieces[index + 1]?.meaning;
    // After "and", or before a verb, an order or a condition is for the part that is yet to come.
    const pending =
      !current ||
      mode !== undefined ||
      /and|;|so|where/.test(joint) ||
      order.length + conditions.length > 0;
    if (relation && meaning.is !== 'act') return undefined;
    if (meaning.is === 'mode') {
      if (mode) return undefined;
      mode = meaning.mode;
    } else if (meaning.is === 'condition')
      (pending ? conditions : current.conditions).push(meaning.condition);
    else if (meaning.is === 'first') isFirst = true;
    else if (meaning.is === 'part') {
      if (mode) return undefined;
      if (isBlank(meaning.act) && !called) return undefined;
      if (meaning.during) order.push({ relation: 'during', action: { kind: meaning.during } });
      add(meaning.mode, resolve(meaning.act));
    } else if (meaning.is === 'relation') {
      const stated = { relation: meaning.relation, ...(meaning.only && { only: true as const }) };
      const target = pending ? order : current.order;
      const earlier = parts.at(pending ? -1 : -2)?.action ?? previous;
      if (!meaning.refersBack) relation = [stated, target];
      else if (!earlier) return undefined;
      else {
        // This says again what "first" did.
        const implied = target.findIndex(({ action }) => action === earlier);
        target.splice(implied < 0 ? target.length : implied, 1, { ...stated, action: earlier });
      }
    } else if (meaning.is === 'act') {
      const isSubject = next?.is === 'mode' && !relation && !mode;
      const action = isBlank(meaning.act)
        ? relation
          ? called
          : (subject ?? called)
        : resolve(meaning.act);
      if (!action) return undefined;
      if (relation) {
        relation[1].push({ ...relation[0], action });
        relation = undefined;
      } else if (isSubject) subject = action;
      else if (
        !mode &&
        joint === ' and ' &&
        current?.order.at(-1)?.relation === 'during' &&
        current.action.kind === 'hold-lock'
      ) {
        // "Hold the lock during the lookup and the put."
        current.order.push({ relation: 'during', action });
      } else {
        // A second verb shares the first one's "must", and a bare one commands.
        const stated =
          mode ??
          (current && order.length === 0 && !/and|or/.test(joint)
            ? undefined
            : (current?.mode ?? 'demands'));
        if (!stated) return undefined;
        if (subject && !isBlank(meaning.act)) {
          if (action.kind === 'check-result') action.function = subject.function;
          else
            order.push({
              relation: action.kind === 'serialize' ? 'against' : 'during',
              action: subject,
            });
        }
        if (isFirst && current && !order.some((it) => it.relation === 'after'))
          order.push({ relation: 'after', action: current.action });
        add(stated, action);
        mode = undefined;
      }
    }
  }
  if (
    mode ||
    relation ||
    subject ||
    order.length > 0 ||
    (isFirst && parts.length < 2 && !parts[0]?.order.length)
  )
    return undefined;
  if (parts.length > 0 && conditions.length > 0) return undefined;
  // In a Context section, "must hold the lock" is about the call.
  for (const part of called ? parts : []) {
    const isState = /^(?:hold-lock|hold-reference|read-section)$/.test(part.action.kind);
    if (isState && part.order.length === 0)
      part.order.push({ relation: 'during', action: called! });
  }
  return { parts, conditions };
}
