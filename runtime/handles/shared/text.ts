/** Appends `text` to `words`, two UTF-16 units to a word, so that any string comes back the same. */
export function packText(text: string, words: number[]): number[] {
  for (let at = 0; at < text.length; at += 2) {
    words.push(text.charCodeAt(at) | (text.charCodeAt(at + 1) << 16));
  }
  return words;
}

export function unpackText(words: ArrayLike<number>, from: number, length: number): string {
  let text = '';
  for (let at = 0; at < length; at++) {
    text += String.fromCharCode(words[from + (at >> 1)]! >>> ((at & 1) * 16));
  }
  return text;
}

export function hashWords(words: readonly number[], seed: number): number {
  let hash = seed;
  for (const word of words) {
    hash = Math.imul(hash ^ word, 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    hash ^= hash >>> 13;
  }
  return hash;
}

export function storeWords(words: Int32Array, from: number, values: readonly number[]): void {
  values.forEach((value, offset) => (words[from + offset] = value));
}
