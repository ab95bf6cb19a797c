import type { Rule } from '../spec/rule.js';
import type { SpecSymbol } from '../spec/spec.js';
import { positionOf } from '../read/lines.js';
import { isNormative } from './norms.js';
import { blocksIn, mentioned, paragraphsOf, type Block } from './page.js';

type Functions = Map<string, SpecSymbol>;

/** Rules are the items of a numbered list about rules or demands, or sections titled "Rule N". */
export function rulesOf(blocks: Block[], functions: Functions): Rule[] {
  const rules: Rule[] = [];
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
      rules.push({ number: Number(number), position: block.position, text });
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
      texts.some((text) => isNormative(text)) ||
      texts.every(foreign);
    if (areRules) items.forEach((item) => rules.push(item));
  }
  return rules;
}
