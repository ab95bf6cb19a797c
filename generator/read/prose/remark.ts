// The annotation by which an author accepts the next paragraph as having no bearing on the effect.
import type { Paragraph } from '../../spec/prose.js';

/** `text` is a comment of a page, or a line of a doc comment. */
export function marksRemark(text: string): boolean {
  return /^\W{0,8}krefgen: *remark\W{0,8}$/.test(text);
}

export function asRemarks(sentences: Paragraph): Paragraph {
  return sentences.map((sentence) => ({ ...sentence, remark: true }));
}
