// Cuts C text at its brackets and separators. Comments must have been blanked.

/** A part of a larger text. */
export interface Snippet {
  text: string;
  offset: number;
}

/** The part between two of the snippet's own offsets, less the space around it. */
export function cut({ text, offset }: Snippet, from: number, to = text.length): Snippet {
  const part = text.slice(from, to).trimStart();
  return { text: part.trimEnd(), offset: offset + Math.min(to, text.length) - part.length };
}

/** The offset of the first of `stops` from `from` on that no bracket opened since encloses. */
export function findOutside(text: string, stops: string, from = 0): number {
  for (let at = from, depth = 0; at < text.length; at++) {
    const char = text[at]!;
    if (char === ' ' || (char >= 'a' && char <= 'z')) continue;
    if (depth === 0 && stops.includes(char)) return at;
    if (char === '(' || char === '[' || char === '{') depth++;
    else if ((char === ')' || char === ']' || char === '}') && --depth < 0) return -1;
  }
  return -1;
}

/** The offset of the bracket that closes the one at `open`, or -1. */
export function closingOf(text: string, open: number): number {
  return findOutside(text, ')]}'.charAt('([{'.indexOf(text.charAt(open))), open + 1);
}

/** The parts between the separators that stand outside all brackets, empty ones included. */
export function split(whole: Snippet, separator: string): Snippet[] {
  const parts: Snippet[] = [];
  let from = 0;
  for (let at; (at = findOutside(whole.text, separator, from)) >= 0; from = at + 1) {
    parts.push(cut(whole, from, at));
  }
  return [...parts, cut(whole, from)];
}
