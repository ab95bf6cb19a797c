// Changes to rules, examples and topics.
import { tokens } from '../c/outline.js';
import { describeRulePart } from '../spec/describe.js';
import type { Example } from '../spec/example.js';
import type { Rule } from '../spec/rule.js';
import type { Topic } from '../spec/symbol.js';
import { type Change, changesTo } from './change.js';
import { pairUp, wording } from './compare.js';

const reading = ({ parts = [] }: Rule): string =>
  parts.map(describeRulePart).join(', and ') || 'says nothing that the grammar knows';

function diffRule(before: Rule, after: Rule): Change[] {
  const change = changesTo('rule', String(after.number));
  const rule = `rule ${after.number}`;
  const changes: Change[] = [];
  if (before.number !== after.number)
    changes.push(change('changed', `rule ${before.number} is now ${rule}`));
  if (before.obligation !== after.obligation) {
    const [was, is] = [before, after].map(
      (it) => it.obligation ?? 'nothing that the grammar knows',
    );
    changes.push(change('changed', `${rule} asked for ${was}; now ${is}`, true));
  } else if (before.parts && after.parts && reading(before) !== reading(after)) {
    const message = `${rule}: it ${reading(before)}; now it ${reading(after)}`;
    changes.push(change('changed', message, after.obligation === undefined));
  } else if (wording(before.text) !== wording(after.text)) {
    changes.push(change('changed', `text of ${rule}`));
  }
  return changes;
}

export function diffRules(before: Rule[], after: Rule[]): Change[] {
  const { pairs, removed, added } = pairUp(
    before,
    after,
    (rule) => wording(rule.text),
    (rule) => rule.obligation,
    (rule) => rule.number,
  );
  const change = (kind: 'added' | 'removed', { number, text }: Rule): Change =>
    changesTo('rule', String(number))(
      kind,
      `rule ${number}: ${text[0]?.[0]?.text ?? ''}`,
      kind === 'added',
    );
  return [
    ...removed.map((rule) => change('removed', rule)),
    ...added.map((rule) => change('added', rule)),
    ...pairs.flatMap(([was, is]) => diffRule(was, is)),
  ];
}

const named = ({ title, line }: Example): string => `example "${title}" (line ${line})`;
const claimOf = ({ claim, violation }: Example): string =>
  claim === 'holds' ? 'right' : `wrong${violation ? ` (${violation})` : ''}`;

function diffExample(before: Example, after: Example): Change[] {
  const change = changesTo('example', after.title);
  const changes: Change[] = [];
  const isSameCode = tokens(before.code) === tokens(after.code);
  if (!isSameCode) changes.push(change('changed', `code of ${named(after)}`));
  if (claimOf(before) !== claimOf(after)) {
    const message = `${named(after)} was presented as ${claimOf(before)}; now as ${claimOf(after)}`;
    // Whoever copied it is now doing what the text forbids.
    changes.push(change('changed', message, isSameCode && before.claim === 'holds'));
  }
  const setting = ({ scenario, borrows = [], takes = [] }: Example): string => {
    const scenes = scenario ? [scenario, ...(scenario.otherScenes ?? [])] : [];
    const parts = scenes.flatMap(({ setup, threads, end, leaves }) => [
      setup,
      ...threads,
      end,
      leaves,
    ]);
    return tokens([scenario?.define, ...parts, borrows, takes].join('\n|\n'));
  };
  if (setting(before) !== setting(after))
    changes.push(change('changed', `scenario of ${named(after)}`));
  return changes;
}

export function diffExamples(before: Example[], after: Example[]): Change[] {
  // Titles are numbered within their heading, and the numbers shift when an example is added.
  const heading = ({ title }: Example): string => title.replace(/[ ,(#]{1,3}\d+\)?$/, '');
  const { pairs, removed, added } = pairUp(
    before,
    after,
    (it) => `${heading(it)} ${it.claim} ${tokens(it.code)}`,
    (it) => tokens(it.code),
    (it) => `${heading(it)} ${tokens(it.code.trimStart().split('\n', 1)[0]!)}`,
    heading,
  );
  return [
    ...removed.map((it) => changesTo('example', it.title)('removed', named(it))),
    ...added.map((it) => changesTo('example', it.title)('added', named(it))),
    ...pairs.flatMap(([was, is]) => diffExample(was, is)),
  ];
}

export function diffTopics(before: Topic[], after: Topic[]): Change[] {
  const { pairs, removed, added } = pairUp(before, after, (topic) => topic.title);
  const change = (kind: Change['kind'], { title }: Topic): Change =>
    changesTo('topic', title)(kind, `topic "${title}"`);
  const reworded = pairs.filter(([was, is]) => wording(was.text) !== wording(is.text));
  return [
    ...removed.map((topic) => change('removed', topic)),
    ...added.map((topic) => change('added', topic)),
    ...reworded.map(([, topic]) => change('changed', topic)),
  ];
}
