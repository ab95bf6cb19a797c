import type { Code } from 'mdast';
import { isPatch } from '../c/patch.js';
import { marksRemark } from '../read/prose/remark.js';
import type { Example } from '../spec/example.js';
import type { Sentence } from '../spec/prose.js';
import { readAnnotation, type Annotation } from './annotation.js';
import { evidenceOfWrong } from './claim.js';
import type { Block } from './page.js';

/** A block that names no language, or is a diff, is C unless nothing in it could be: a diagram, a command. */
function isC({ lang, value }: Code): boolean {
  return lang && !/^(?:diff|patch|udiff)$/i.test(lang)
    ? /^(?:c|h)$/i.test(lang)
    : /[;{]\s*(?:$|\/[/*]|\})|^\s*#\s*define\b/m.test(value);
}

function commentAnnotation(block: Block | undefined): Annotation {
  if (block?.kind !== 'comment' || marksRemark(block.text)) return {};
  const words = /^\W*krefgen:([^]*?)(?:-->)?\s*$/.exec(block.text)?.[1];
  return words === undefined ? {} : readAnnotation(words, block.position, true);
}

function sentencesAt(block: Block | undefined): Sentence[] {
  return block?.kind === 'paragraph' ? block.sentences : [];
}

/** The page's examples, by the block that holds each. */
export function examplesOf(blocks: Block[]): Map<Block, Example> {
  const examples = new Map<Block, Example>();
  let title = 'Example';
  let heading: Sentence | undefined;
  for (const [index, block] of blocks.entries()) {
    if (block.kind === 'heading') [title, heading] = [block.text || title, block];
    if (block.kind !== 'code' || !isC(block.node)) continue;
    const { node, position } = block;
    // On a page with no listing, a diff is of something else.
    if (node.lang && !/^(?:c|h)$/i.test(node.lang) && examples.size === 0) continue;
    const introAt = blocks[index - 1]?.kind === 'comment' ? index - 2 : index - 1;
    const { ignore, ...stated } = {
      // RST has no room between "::" and its block, so the comment may precede the paragraph.
      ...commentAnnotation(blocks[index - 1]?.kind === 'paragraph' ? blocks[index - 2] : undefined),
      ...commentAnnotation(blocks[index - 1]),
      ...readAnnotation(node.meta ?? '', { ...position, line: position.line - 1 }, false),
    };
    const evidence = evidenceOfWrong(
      isPatch(node.value) ? node.value.replace(/^-.*/gm, '') : node.value,
      position,
      {
        heading: heading && { text: heading.text, position: heading.position },
        before: sentencesAt(blocks[introAt]),
        after: sentencesAt(blocks[index + 1]),
      },
    );
    heading = undefined;
    if (ignore) continue;
    const claim = stated.claim ?? (evidence ? 'violated' : 'holds');
    const { file, line, column } = position;
    examples.set(block, {
      line,
      file,
      column,
      title,
      code: node.value,
      claim,
      ...(claim === 'violated' && evidence ? { evidence } : {}),
      ...stated,
    });
  }
  return examples;
}

/** Gives examples that share a heading the titles "Heading (1)", "Heading (2)". */
export function numberTitles(examples: Example[]): void {
  const sharing = new Map<string, Example[]>();
  for (const example of examples) {
    if (!sharing.has(example.title)) sharing.set(example.title, []);
    sharing.get(example.title)!.push(example);
  }
  for (const group of sharing.values()) {
    if (group.length > 1) group.forEach((example, index) => (example.title += ` (${index + 1})`));
  }
}
