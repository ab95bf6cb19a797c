// The words that give an entry in a page its structure.
import { nameIn } from '../../c/outline.js';
import type { Passage } from '../prose/passage.js';
import { sectionTitle } from './entry.js';

export const PARAMETERS = 'Parameters';
/** What stands under this label repeats the declaration. */
export const SIGNATURE = 'Signature';

export interface Label {
  title: string;
  /** The offsets of the label and of the text that follows it. */
  start: number;
  end: number;
}

export function labelTitle(words: string): string | undefined {
  if (/^(param(eter)?s|arg(ument)?s|members|fields|constants)$/i.test(words)) return PARAMETERS;
  if (/^(signature|synopsis|prototype|syntax|declaration|definition)$/i.test(words))
    return SIGNATURE;
  return sectionTitle(words);
}

/** The label at `start`: a known word that is bold, or alone, or followed by a colon. */
export function labelAt(passage: Passage, start: number): Label | undefined {
  const text = passage.text.slice(start, start + 40);
  const [whole, tag, word, colon] =
    /^(?:`(\w+)`|(\w+(?: values?\b)?))( ?[:：])?\s*/.exec(text) ?? [];
  // An `@return` has become code by now.
  const title = tag ? /^returns?$/.test(tag) && 'Return' : labelTitle(word ?? '');
  if (!whole || !title) return undefined;
  let end = start + whole.length;
  const isBold = passage.bold.some(
    ([from, to]) => from === start && to >= start + whole.trimEnd().length - 1 && to <= end + 1,
  );
  const isAlone = start === 0 && end === passage.text.length;
  if (!(tag || colon || isBold || isAlone)) return undefined;
  end += /^(?:[-–—.](?:\s+|$))?/.exec(passage.text.slice(end, end + 8))![0].length;
  return { title, start, end };
}

export interface ParamHead {
  name: string;
  /** The offset of its description. */
  end: number;
  /** Whether the text says that this is a parameter, as `:param x:` does. */
  tagged: boolean;
}

const TAGGED =
  /^(?:(?:param|parameter|arg) (?:[^:\n]{1,80}[ *])?`?(\w+|\.\.\.)`?:|`param` `?(\w+)`?(?::| -)?)\s*/;
const NAMED =
  /^(?:`@?([^`]{1,400})`|(\w+|\.\.\.))(?: \([^\n]{1,200}?\)(?= ?[:：]| [-–—]|$))?(?: ?[:：]|\s(?:--?|[–—])(?=\s)|[–—]|$)\s*/;

/** Reads "`name`: " and its variants at `start`. */
export function paramAt(passage: Passage, start: number): ParamHead | undefined {
  const text = passage.text.slice(start, start + 700);
  const tagged = TAGGED.exec(text);
  const match = tagged ?? NAMED.exec(text);
  const name = match && nameIn(match[1] ?? match[2]!);
  return name ? { name, end: start + match[0].length, tagged: tagged !== null } : undefined;
}
