import { effectOf } from '../spec/contract.js';
import type { Paragraph } from '../spec/prose.js';
import type { Obligation, Rule } from '../spec/rule.js';
import type { SpecSymbol } from '../spec/spec.js';
import { positionOf } from '../read/lines.js';
import { plain } from './grammar/vocabulary.js';
import { NORMATIVE } from './norms.js';
import { blocksIn, mentioned, paragraphsOf, type Block } from './page.js';

type Functions = Map<string, SpecSymbol>;

function obligationOf(text: Paragraph[], functions: Functions): Obligation | undefined {
  const sentences = text.flat();
  const demanding = sentences.filter((sentence) => NORMATIVE.test(sentence.text));
  // The demand may lean on the sentence before it for its occasion.
  const last = demanding.length > 0 ? sentences.indexOf(demanding[0]!) : sentences.length;
  const source = sentences
    .slice(0, last + 1)
    .map((sentence) => sentence.text)
    .join(' ');
  const words = plain(source);
  const denied =
    /\b(?:must not|must never|need not|do not (?:need|have) to|no need to) (?:\w+ )?(?:call|increment|decrement|count|take|drop|serializ|serialis|lock)/;
  if (denied.test(words)) return undefined;
  const effects = mentioned(source, functions).flatMap((name) => {
    const { contract } = functions.get(name)!;
    return contract ? [effectOf(contract).kind] : [];
  });
  const gets =
    effects.includes('increment') || /\bincrement|\b(?:take|get) a reference/.test(words);
  const puts =
    effects.includes('decrement') ||
    /\bdecrement|\bbe (?:dropped|put)\b|\b(?:drop|put) (?:a|the|your|it)\b/.test(words);
  const holdsNone =
    /\bwithout (?:already |first )?(?:hold|hav|own)ing\b|\bnot (?:already |yet )?(?:hold|have|own)\b|\b(?:holds?|has|have|owns?) no\b|\blook(?:s|ing)? ?ups?\b|\blook(?:s|ing)? .* up\b/;
  if (holdsNone.test(words) && /\b(?:seriali[sz]|lock|mutex|exclu|rcu)/.test(words)) {
    return 'serialize-lookup';
  }
  if (
    gets &&
    /\b(?:before|first)\b/.test(words) &&
    /\b(?:pass|hand|giv|shar|cop|stor|publish|send)/.test(words)
  ) {
    return 'get-before-hand-off';
  }
  return puts &&
    /\b(?:done|finish|no longer|no more|no further|through with|stop|(?:every|each) (?:reference|get))/.test(
      words,
    )
    ? 'put-when-done'
    : undefined;
}

/** Rules are the items of a numbered list about rules or demands, or sections titled "Rule N". */
export function rulesOf(blocks: Block[], functions: Functions): Rule[] {
  const rules: Rule[] = [];
  const add = (rule: Rule): void => {
    const obligation = obligationOf(rule.text, functions);
    rules.push(obligation ? { ...rule, obligation } : rule);
  };
  let heading = '';
  for (const [index, block] of blocks.entries()) {
    if (block.kind === 'heading') {
      heading = block.text;
      const number = /^rule (\d{1,6})\b/i.exec(heading)?.[1];
      if (!number) continue;
      let end = index + 1;
      while (end < blocks.length && blocks[end]!.kind !== 'heading') end++;
      const title = [{ text: heading, position: block.position }];
      const text = [title, ...paragraphsOf(blocks.slice(index + 1, end))];
      add({ number: Number(number), position: block.position, text });
    }
    if (block.kind !== 'list' || !block.node.ordered) continue;
    const items = block.node.children.map((item, place) => ({
      number: (block.node.start ?? 1) + place,
      position: positionOf(item, block.file),
      text: paragraphsOf(blocksIn(item, block.file)),
    }));
    const texts = items.map(({ text }) =>
      text
        .flat()
        .map((sentence) => sentence.text)
        .join(' '),
    );
    const intro = paragraphsOf(blocks.slice(Math.max(0, index - 1), index))[0]?.at(-1)?.text;
    // In a language that the grammar does not know, naming the functions is the only sign.
    const foreign = (text: string): boolean =>
      !/\b(?:the|a|to|is)\b/i.test(text) && mentioned(text, functions).length > 0;
    const areRules =
      /\brules?\b/i.test(`${heading} ${intro}`) ||
      texts.some((text) => NORMATIVE.test(text)) ||
      texts.every(foreign);
    if (areRules) items.forEach(add);
  }
  return rules;
}
