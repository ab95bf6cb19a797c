import type { ListPromise } from '../spec/list-promise.js';
import type { DocSymbol } from '../spec/symbol.js';
import { plain } from './grammar/vocabulary.js';
import { sentencesOfSymbol } from './norms.js';

const LOCK_FREE = 'lock-?(?:less|free)';
const LIST = `(?:(?:the|a) )?(?:${LOCK_FREE} )?l?(?:list|stack)`;
const ENTRY = '(?:entry|node|item)';
const TAKE = '(?:delete|remove|take)s?';

/** Each must cover a whole sentence. */
const PHRASES: [ListPromise['kind'], RegExp][] = (
  [
    ['initializes', `initiali[sz]es? ${LIST}(?: head)?`],
    ['tests-empty', `(?:test|check)s? (?:whether|if) ${LIST} is empty`],
    ['adds', `(?:add|push)e?s? (?:an?|one) (?:new )?${ENTRY}(?: (?:to|onto) ${LIST})?`],
    [
      'adds-batch',
      'adds? (?:several|a chain of) (?:linked )?(?:entries|nodes|items)(?: in (?:a )?batch)?',
    ],
    ['takes-first', `${TAKE} the first ${ENTRY} (?:of|from) ${LIST}`],
    ['takes-all', `${TAKE} all (?:entries|nodes|items) (?:of|from) ${LIST}`],
    ['reverses', `reverses? (?:(?:the )?order of )?${LIST}(?: chain)?`],
    [
      'returns-was-empty',
      `(?:returns? )?(?:true if|whether) ${LIST} (?:was|is) empty (?:prior to|before)(?: adding(?: this ${ENTRY})?)?`,
    ],
    ['is-lock-free', `.*\\b${LOCK_FREE} (?:list|stack)\\b.*`],
  ] as const
).map(([kind, pattern]) => [kind, new RegExp(`^(?:${pattern})$`)]);

export function listPromisesOf(symbol: DocSymbol): ListPromise[] {
  if (!/list|stack|entr|node|item/i.test(symbol.summary[0]?.text ?? '')) return [];
  const sentences = sentencesOfSymbol(symbol).map((sentence) => ({
    sentence,
    words: plain(sentence.text),
  }));
  const promises = PHRASES.flatMap(([kind, phrase]) => {
    const found = sentences.find(({ words }) => phrase.test(words));
    return found ? [{ kind, sentence: found.sentence }] : [];
  });
  return promises.some(({ kind }) => kind !== 'is-lock-free') ? promises : [];
}
