// Rewrites what documents allow themselves into C that parses. Lines keep their numbers.

/** The type of the declaration that stands for omitted code; its name holds the line's words. */
export const OMITTED = '$omitted';

const DOTTED_LINE = /^ *(?:\.(?: .*)?|\.{2,}.*|….*|\[\.{3}\]) *$/gm;
/** A comment on a line of its own that starts with dots, or with "do stuff". */
const DOTTED_COMMENT =
  /^ *(?:\/\* *(?:\.{3}|…|do (?:stuff|something))[^*\n]*\*\/|\/\/ *(?:\.{3}|…).*) *$/gim;
const INLINE_DOTS = /(?<=[{;] *)(?:\.{3}|…);?/g;

/** A declaration parses inside a struct, inside a function and outside both. */
export function markOmissions(code: string): string {
  // The tail of a variadic parameter list is C already.
  const mark = (line: string): string =>
    /^ *\.{3} *\)/.test(line) ? line : `${OMITTED} $${(line.match(/\w+/g) ?? []).join('$')};`;
  // A declaration cannot stand between `if (x)` and its statement.
  const markComment = (line: string, offset: number): string =>
    /(?:^|[;{}:/.])\s*$/.test(code.slice(Math.max(0, offset - 200), offset)) ? mark(line) : line;
  return code
    .replace(DOTTED_COMMENT, markComment)
    .replace(DOTTED_LINE, mark)
    .replace(/(?<=\w)\((?:\.{3}|…)\)/g, '()')
    .replace(INLINE_DOTS, `${OMITTED} $;`);
}

/** Blanks the numbers of a listing whose lines all start with one, counting up. */
export function blankLineNumbers(code: string): string {
  const lines = code.trimEnd().split('\n');
  const numbers = lines.map((line) => Number(/^ *(\d+)(?: |$)/.exec(line)?.[1]));
  const isNumbered = lines.length > 1 && numbers.every((each, at) => each === numbers[0]! + at);
  return isNumbered ? code.replace(/^ *\d+/gm, (found) => ' '.repeat(found.length)) : code;
}

/** Blanks lines of prose in another script, which a page may have indented into its block. */
export function blankProse(code: string): string {
  return code.replace(/^[^"\n]*(?![\0-\x7f])\p{L}[^\n;{}]*$/gmu, '');
}
