import type { Example } from '../spec/example.js';
import type { Sentence } from '../spec/prose.js';
import type { Norm } from '../spec/spec.js';
import type { DocSymbol } from '../spec/symbol.js';
import type { Block } from './page.js';

/** "Never" is a norm where it commands. In "a thread that never started", it only tells. */
const NORMATIVE =
  /\b(?:must|illegal|may not)\b|\b(?:should|shall|may|to) never\b|(?:^|[,;:] (?:(?:and|but|so) )?)[_*]*never[_*]* (?!\w+(?:[^s]s|ed)\b)/i;

export function isNormative(text: string): boolean {
  return NORMATIVE.test(text);
}

export function sentencesOfSymbol({ summary, params = [], sections }: DocSymbol): Sentence[] {
  const sentences = [...summary];
  for (const { text } of [...params, ...sections]) {
    for (const paragraph of text) for (const sentence of paragraph) sentences.push(sentence);
  }
  return sentences;
}

/** The normative sentences of a page, each with the example that its paragraph leads into. */
export function pageNorms(blocks: Block[], exampleAt: Map<Block, Example>, all: Example[]): Norm[] {
  const visible = blocks.filter((block) => block.kind !== 'comment');
  return visible.flatMap((block, index) => {
    if (block.kind !== 'paragraph') return [];
    const example = exampleAt.get(visible[index + 1]!);
    return block.sentences
      .filter((sentence) => isNormative(sentence.text))
      .map((sentence) => (example ? { sentence, example: all.indexOf(example) } : { sentence }));
  });
}

export function symbolNorms(symbol: DocSymbol): Norm[] {
  return sentencesOfSymbol(symbol)
    .filter((sentence) => isNormative(sentence.text))
    .map((sentence) => ({ sentence }));
}

/** A paragraph that leads from an entry into an example belongs to the page and to the entry. */
export function distinctNorms(norms: Norm[]): Norm[] {
  const seen = new Set<string>();
  return norms.filter(({ sentence }) => seen.size < seen.add(JSON.stringify(sentence)).size);
}
