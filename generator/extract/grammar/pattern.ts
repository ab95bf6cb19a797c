import { Vocabulary } from './vocabulary.js';

export const ANY_FUNCTION = new Vocabulary();
/** With no names to add, its phrases match only what those of every function do. */
export const NAMELESS = new Vocabulary({ name: 'it', params: [] });

/** The vocabulary by which to read the words that the form for any function has matched. */
type VocabularyFor = (words: string) => Vocabulary;

/**
 * A regular expression with a function's own names in it. Compiling one costs as much as a
 * thousand matches, so that is done only once its form for any function has matched.
 */
export class Pattern {
  private readonly forms = new WeakMap<Vocabulary, RegExp>();

  constructor(
    private readonly source: (vocabulary: Vocabulary) => string,
    private readonly flags = '',
  ) {}

  test(text: string, vocabularyFor: VocabularyFor): boolean {
    return this.compiled(NAMELESS).test(text) || this.exec(text, vocabularyFor) !== null;
  }

  /** `from` counts only for a sticky pattern. */
  exec(text: string, vocabularyFor: VocabularyFor, from = 0): RegExpExecArray | null {
    const attempt = (pattern: RegExp): RegExpExecArray | null => {
      pattern.lastIndex = from;
      return pattern.exec(text);
    };
    const general = attempt(this.compiled(ANY_FUNCTION));
    return general && attempt(this.compiled(vocabularyFor(general[0])));
  }

  private compiled(vocabulary: Vocabulary): RegExp {
    let pattern = this.forms.get(vocabulary);
    if (!pattern)
      this.forms.set(vocabulary, (pattern = new RegExp(this.source(vocabulary), this.flags)));
    return pattern;
  }
}
