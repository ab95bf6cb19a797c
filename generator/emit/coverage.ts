// The table from each rule, example and normative sentence to its tests.
import type { Example } from '../spec/example.js';
import type { Position } from '../spec/position.js';
import type { Sentence } from '../spec/prose.js';
import type { Rule } from '../spec/rule.js';
import type { Spec } from '../spec/spec.js';
import { GENERATED_MARK } from './mark.js';
import { placeOf } from './test-file.js';

type Subject = Sentence | Rule | Example;

function keyOf(subject: Subject): string {
  const { file, line, column } = 'position' in subject ? subject.position : subject;
  return `${'code' in subject ? 'example' : 'number' in subject ? 'rule' : subject.text} ${file}:${line}:${column}`;
}

function escapeMarkdown(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/[\\`*<>[\]|&~]|(?<!\w)_|_(?!\w)/g, '\\$&');
}

export class Coverage {
  private readonly tests = new Map<string, Set<string>>();
  private readonly excuses = new Map<string, string>();

  add(subject: Subject, file: string, test: string): void {
    const key = keyOf(subject);
    this.tests.set(key, (this.tests.get(key) ?? new Set()).add(`${file}: ${test}`));
  }

  /** Records why `subject` has no test. */
  excuse(subject: Subject, reason: string): void {
    this.excuses.set(keyOf(subject), reason);
  }

  private row(position: Position, text: string, subjects: Subject[]): string {
    const keys = subjects.map(keyOf);
    const tests = new Set(keys.flatMap((key) => [...(this.tests.get(key) ?? [])]));
    const excuse = keys.map((key) => this.excuses.get(key)).find(Boolean);
    const cell =
      tests.size > 0
        ? [...tests].map(escapeMarkdown).join('<br>')
        : `**none**${excuse ? `: ${escapeMarkdown(excuse)}` : ''}`;
    return `| ${escapeMarkdown(placeOf(position))} | ${escapeMarkdown(text)} | ${cell} |`;
  }

  render({ rules, examples, norms }: Spec): string {
    const table = (title: string, what: string, rows: string[]): string[] =>
      rows.length > 0
        ? ['', `## ${title}`, '', `| place | ${what} | tests |`, '| --- | --- | --- |', ...rows]
        : ['', `## ${title}`, '', 'There are none.'];
    const normRows = norms.map(({ sentence, example }) => {
      const within = rules.filter(({ text }) =>
        text.flat().some((own) => keyOf(own) === keyOf(sentence)),
      );
      const shown = example === undefined ? [] : examples.slice(example, example + 1);
      return this.row(sentence.position, sentence.text, [sentence, ...within, ...shown]);
    });
    return [
      `<!-- ${GENERATED_MARK} -->`,
      '',
      '# What tests what',
      ...table(
        'Rules',
        'rule',
        rules.map((rule) =>
          this.row(rule.position, `${rule.number}. ${rule.text[0]?.[0]?.text ?? ''}`, [rule]),
        ),
      ),
      ...table(
        'Examples',
        'example',
        examples.map((e) =>
          this.row(e, `${e.title}: ${e.claim === 'holds' ? 'right' : 'wrong'}`, [e]),
        ),
      ),
      ...table('Normative sentences', 'sentence', normRows),
      '',
    ].join('\n');
  }
}
