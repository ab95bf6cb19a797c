// The list of each rule, example and sentence, with what became of it and its tests.
import { sentencesOfSymbol } from '../extract/norms.js';
import { describeClause, describeProhibition, describeRulePart } from '../spec/describe.js';
import type { Example } from '../spec/example.js';
import type { Position } from '../spec/position.js';
import type { Sentence, SentenceFate } from '../spec/prose.js';
import type { Rule } from '../spec/rule.js';
import type { Spec, SpecSymbol } from '../spec/spec.js';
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

  /** An item, and under it its tests. `lack` is said if there are none. */
  private item(
    position: Position,
    text: string,
    subjects: Subject[],
    note = '',
    lack = true,
  ): string[] {
    const keys = subjects.map(keyOf);
    const tests = [...new Set(keys.flatMap((key) => [...(this.tests.get(key) ?? [])]))];
    const excuse = keys.map((key) => this.excuses.get(key)).find(Boolean);
    const none =
      tests.length === 0 && lack
        ? [`**no test**${excuse ? `: ${escapeMarkdown(excuse)}` : ''}`]
        : [];
    const details = [...(note ? [note] : []), ...tests.map(escapeMarkdown), ...none];
    return [
      `- ${escapeMarkdown(`${placeOf(position)} ${text}`)}`,
      ...details.map((it) => `  - ${it}`),
    ];
  }

  /** `meanings` are what was read, each with its sentence. */
  private sentence(
    { sentence, fate, detail = '' }: SentenceFate,
    meanings: [Sentence, string][],
    lack: boolean,
  ): string[] {
    const own = meanings
      .filter(([it]) => keyOf(it) === keyOf(sentence))
      .map(([, meaning]) => escapeMarkdown(meaning));
    const note =
      fate === 'unread'
        ? `**not read**: ${escapeMarkdown(detail)}`
        : own.length > 0
          ? `*read*: ${own.join('; ')}`
          : fate === 'read'
            ? '*read*: agrees with the rest'
            : `*remark*: ${escapeMarkdown(detail)}`;
    return this.item(sentence.position, sentence.text, [sentence], note, lack && own.length > 0);
  }

  private entry(symbol: SpecSymbol, { prohibitions }: Spec): string[] {
    const { name, contract, sentences, unread, listPromises = [], context = [] } = symbol;
    const meanings = [
      ...(contract?.clauses ?? []).map((it): [Sentence, string] => [
        it.sentence,
        describeClause(it),
      ]),
      ...listPromises.map((it): [Sentence, string] => [it.sentence, it.kind]),
      ...context.map((it): [Sentence, string] => [it.sentence, describeRulePart(it)]),
      ...prohibitions
        .filter((it) => it.function === name)
        .map((it): [Sentence, string] => [it.sentence, describeProhibition(it)]),
    ];
    // With an override or no contract, only some sentences have been read.
    const fates = new Map<string, SentenceFate>();
    for (const sentence of sentences ? [] : sentencesOfSymbol(symbol)) {
      const detail = unread
        ? `the entry gives no contract: ${unread.reason}`
        : 'the contract is stated elsewhere';
      fates.set(keyOf(sentence), { sentence, fate: 'unread', detail });
    }
    for (const [sentence] of sentences ? [] : meanings)
      fates.set(keyOf(sentence), { sentence, fate: 'read' });
    const inOrder = [...(sentences ?? fates.values())].sort(
      (a, b) => a.sentence.position.line - b.sentence.position.line,
    );
    return [
      '',
      `### ${escapeMarkdown(name)}`,
      '',
      ...inOrder.flatMap((it) => this.sentence(it, meanings, true)),
    ];
  }

  private rule(rule: Rule): string[] {
    const meanings = (rule.parts ?? []).map((it): [Sentence, string] => [
      it.sentence,
      describeRulePart(it),
    ]);
    const sentences = (rule.sentences ?? []).flatMap((it) => this.sentence(it, meanings, false));
    return [
      ...this.item(rule.position, `Rule ${rule.number}`, [rule]),
      ...sentences.map((line) => `  ${line}`),
    ];
  }

  render(spec: Spec): string {
    const { rules, examples, norms, symbols } = spec;
    const section = (title: string, lines: string[]): string[] => [
      '',
      `## ${title}`,
      ...(lines[0] === '' ? [] : ['']),
      ...(lines.length > 0 ? lines : ['There are none.']),
    ];
    const normItems = norms.flatMap(({ sentence, example }) => {
      const within = rules.filter(({ text }) =>
        text.flat().some((own) => keyOf(own) === keyOf(sentence)),
      );
      const shown = example === undefined ? [] : examples.slice(example, example + 1);
      return this.item(sentence.position, sentence.text, [sentence, ...within, ...shown]);
    });
    const exampleItems = examples.flatMap((it) =>
      this.item(it, `${it.title}: ${it.claim === 'holds' ? 'right' : 'wrong'}`, [it]),
    );
    const functions = symbols.filter(({ kind }) => kind === 'function');
    return [
      `<!-- ${GENERATED_MARK} -->`,
      '',
      '# What tests what',
      ...section(
        'Functions',
        functions.flatMap((symbol) => this.entry(symbol, spec)),
      ),
      ...section(
        'Rules',
        rules.flatMap((rule) => this.rule(rule)),
      ),
      ...section('Examples', exampleItems),
      ...section('Normative sentences', normItems),
      '',
    ].join('\n');
  }
}
