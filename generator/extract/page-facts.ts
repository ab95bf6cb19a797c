import type { Sentence } from '../spec/prose.js';
import { mentioned, type Block } from './page.js';

const SETS =
  /^(?:This|That|It|`?(\w+)(?:\(\))?`?) (?:sets|initiali[sz]es|starts) .*\b(?:to|at) \w+\.?$/;

/**
 * A page often says what an initializer does where it first shows the call: "This sets the count
 * to 1." Such a sentence belongs to the function that it names, or else to the last one named.
 */
export function sentencesAboutFunctions(
  blocks: Block[],
  functions: { has(name: string): boolean },
): [name: string, sentence: Sentence][] {
  const found: [string, Sentence][] = [];
  let topic: string | undefined;
  for (const block of blocks) {
    if (block.kind === 'heading') topic = undefined;
    if (block.kind === 'code') topic = mentioned(block.node.value, functions).at(-1);
    if (block.kind !== 'paragraph') continue;
    for (const sentence of block.sentences) {
      const match = /count/.test(sentence.text) ? SETS.exec(sentence.text) : null;
      const name = match && (match[1] ?? topic);
      if (name && functions.has(name)) found.push([name, sentence]);
      topic = mentioned(sentence.text, functions).at(-1) ?? topic;
    }
  }
  return found;
}
