// Whether the text around a block presents it as wrong.
import { commentsOf } from '../c/normalize.js';
import type { Position } from '../spec/position.js';
import type { Sentence } from '../spec/prose.js';
import { plain } from './grammar/vocabulary.js';

const FAULTY = '(?:wrong|incorrect|broken|buggy|racy|unsafe|bad|a bug|a mistake|an error)';
const THING = '(?:code|example|version|variant|way|lookup|snippet|function|approach|pattern|one)';
const POINTER = `(?:this|that|the following|the next|here|below|it)(?: ${THING})?`;

const HARM =
  '(?:(?:has|contains|causes|leads to) an? (?:bug|race|leak|deadlock|use[- ]after[- ]free|double[- ]free)|' +
  '(?:(?:will|can|may) )?(?:leaks?|crash(?:es)?|deadlocks?|oops(?:es)?|races)\\b)';

const INTRODUCES_WRONG = new RegExp(
  [
    `\\b(?:never|not) (?:\\w+ )?(?:do|write|try|use) (?:this|that|it|so|something|anything|code|the following)\\b`,
    `\\b(?:what|how) not to\\b`,
    `\\b${POINTER}(?:, \\w+,)? is (?:\\w+ly |also |still )?${FAULTY}`,
    `(?:^|but |however, )${POINTER} ${HARM}`,
    `\\b${POINTER} (?:is not (?:safe|correct|right)|does not work)`,
    `\\b(?:an?|the) ${FAULTY} way\\b`,
    `^(?:an? )?(?:${FAULTY}|counter-?example|anti-?pattern)(?: ${THING})?(?:$|[:,(]| \\W)`,
    `\\b(?:is|here is|as) an? (?:counter-?example|anti-?pattern)|\\ba common (?:mistake|bug|error) is\\b`,
    `^avoid (?:this|code|the following|doing)\\b`,
  ].join('|'),
);
/** In "That is wrong, so do this instead:", the block is the remedy. */
const REMEDY =
  /\b(?:instead|(?:the|to|a) fix|fixed|corrected|(?:correct|right|safe|proper) (?:way|version|form)|(?:so|rather),? (?:do|write|use))\b(?! of\b)/;
const DISOWNS_ABOVE = new RegExp(
  `^(?:the (?:${THING} )?above(?: ${THING})?|that ${THING}) (?:is (?:\\w+ly )?${FAULTY}|${HARM})`,
);
const WRONG_HEADING =
  /^(?:wrong|incorrect|broken|bad|counter-?examples?|anti-?patterns?)\b|\bwhat not to do\b|\(wrong\)/;
const WRONG_COMMENT =
  /\b(?:BAD|WRONG|BUG|BUGGY|BROKEN|INCORRECT)\b|^\W*(?:[Bb]ad|[Ww]rong|[Bb]ug|[Bb]roken)\s*(?:[:!-]|\*\/|$)|\b(?:[Dd]on't|[Dd]o not|[Nn]ever) do this\b/;

export interface Surroundings {
  /** Only for the first block of a section. */
  heading?: Sentence;
  before: Sentence[];
  after: Sentence[];
}

/** The words that mark the code at `position` as wrong, if there are any. */
export function evidenceOfWrong(
  code: string,
  position: Position,
  { heading, before, after }: Surroundings,
): Sentence | undefined {
  const comment = commentsOf(code).find(({ text }) => WRONG_COMMENT.test(text));
  if (comment) {
    const line = position.line + code.slice(0, comment.offset).split('\n').length - 1;
    return { text: comment.text.replace(/\s+/g, ' '), position: { ...position, line } };
  }
  const intro = before.at(-1);
  if (intro) {
    const words = plain(intro.text);
    const verdict = INTRODUCES_WRONG.exec(words);
    if (verdict && !REMEDY.test(words.slice(verdict.index))) return intro;
    if (REMEDY.test(words)) return undefined;
  }
  if (after[0] && DISOWNS_ABOVE.test(plain(after[0].text))) return after[0];
  return heading && WRONG_HEADING.test(plain(heading.text)) ? heading : undefined;
}
