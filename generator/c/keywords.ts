// C's keywords, with their GNU spellings.
import type { Qualifiers } from './ast.js';
import type { Token } from './tokens.js';

const words = (list: string): Set<string> => new Set(list.split(' '));

export const BASIC_TYPES = words(
  'void char short int long float double signed unsigned _Bool _Complex __signed __signed__ __int128',
);
export const TAGS = words('struct union enum');
export const TYPEOF = words('typeof __typeof __typeof__ typeof_unqual __typeof_unqual__');
export const ALIGNOF = words('_Alignof alignof __alignof __alignof__');
export const ASM = words('asm __asm __asm__');
export const STORAGE = words(
  'typedef static extern auto register inline __inline __inline__ _Noreturn _Thread_local __thread __extension__',
);

/** `restrict` says nothing that matters here. */
export const QUALIFIERS = new Map<string, keyof Qualifiers | undefined>([
  ...['const', '__const', '__const__'].map((word) => [word, 'const'] as const),
  ...['volatile', '__volatile', '__volatile__'].map((word) => [word, 'volatile'] as const),
  ...['restrict', '__restrict', '__restrict__', '_Nonnull', '_Nullable'].map(
    (word) => [word, undefined] as const,
  ),
  ['_Atomic', 'atomic'],
]);

const STATEMENTS = words(
  'break case continue default do else for goto if return sizeof switch while _Generic _Static_assert',
);

export function startsType(word: string): boolean {
  return BASIC_TYPES.has(word) || TAGS.has(word) || TYPEOF.has(word) || word === '__auto_type';
}

export function isKeyword(word: string): boolean {
  return STATEMENTS.has(word) || STORAGE.has(word) || QUALIFIERS.has(word) || startsType(word);
}

export function isIdentifier({ kind, text }: Token): boolean {
  return kind === 'name' && !isKeyword(text);
}

/** Whether a word has the form of a macro for an attribute: it is reserved, or in upper case. */
export function looksLikeMacro({ kind, text }: Token): boolean {
  return kind === 'name' && /^(?:__\w+|[A-Z][A-Z\d_]+)$/.test(text);
}
