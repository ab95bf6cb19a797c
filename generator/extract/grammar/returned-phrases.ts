// The phrases for a result that is the object or a count.
import { ON_OBJ, type Action, type Phrase } from './claims.js';
import { does, IS } from './verbs.js';

/** The verb is said once in "returns the object, or NULL if ...". */
const returned = (what: string): string =>
  `(?:${does('return')}:? |the (?:result|return value) is |(?<=\\breturn.*))(?:${what})|(?:${what}) ${IS}returned`;
const give = (value: (Action & { kind: 'give' })['value']) => (): Action[] => [
  { kind: 'give', value },
];

const SAME = '(?:(?:the|that) )?(?:(?:same|referenced|retained|passed[- ]in|input) )?';
const AS_GIVEN = '(?: pointer)?(?: itself| (?:that was )?passed in)?';
const WHY =
  '(?:,? (?:for convenience|as a convenience|(?:for|to allow(?: for)?) chaining|with (?:an? (?:additional|extra|new) reference|COUNT (?:increased|incremented)(?: by 1)?)))?';
const OBJECT = `(?:(?:(?:an?|the) )?(?:pointer|(?:new )?reference) to )?${SAME}(?:OBJ|CTR|it)${AS_GIVEN}|the same pointer|its argument|a new reference`;

const STEP =
  '(?:SELF|the (?:increment|decrement|operation|update)|(?:in|de)crementing(?: it)?|(?:it (?:is|was|has been)|being) (?:in|de)cremented)';
const count = (adjectives: string, when: string): string =>
  `(?:(?:the|its|OBJ's) )?(?:${adjectives}) (?:COUNT|value(?: of COUNT)?)${ON_OBJ}|(?:COUNT|the value) ${when} ${STEP}`;
const REMAINING = 'COUNT (?:remaining|left|that remain)|the number of remaining references';

/** By what the return type can hold. */
export const RETURNED_PHRASES: Record<'object' | 'count', Phrase<Action[]>[]> = {
  object: [
    [returned(`(?:${OBJECT})${WHY}`), give('object')],
    [returned('null'), give('null')],
  ],
  count: [
    [
      returned(
        `${count('new|updated|resulting|remaining|(?:in|de)cremented', 'after')}|${REMAINING}`,
      ),
      give('new-count'),
    ],
    [returned(count('old|previous|prior', '(?:before|prior to)')), give('old-count')],
  ],
};
