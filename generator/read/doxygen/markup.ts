// Rewrites the inline markup of Doxygen and gtk-doc into that of kernel-doc.
import { type Line, unindent } from '../lines.js';

const CODE_OPENS = /^(?:[@\\](?:code|verbatim)\b(?:\{.*?\})?|```.*|~~~.*|\|\[(?:<!--.*?-->)?)/;
const CODE_CLOSES = /[@\\]end(?:code|verbatim)\b|```|~~~|\]\|/;

function inKernelDoc(text: string): string {
  return text
    .replace(/(?<![\w@\\])[@\\](?:p|a|c|ref|link) +(-?\w+(?:(?:\.|->)\w+)*(?:\(\))?)/g, '``$1``')
    .replace(/(?<![\w@\\])[@\\](?:b|e|em) +|[@\\](?:endlink\b|n\b(?<=\\n)|[{}])/g, '')
    .replace(/<(code|tt)>([^<]+)<\/\1>/g, '``$2``')
    .replace(/<\/?(?:b|i|em|strong|p|br|ul|ol|li)\s*\/?>/g, '')
    .replace(/(?<![\w&#`])(?:#|::)([A-Za-z_]\w*(?:(?:\.|::?)\w+)*(?:\(\))?)/g, '``$1``');
}

/** The same lines, with each block of code as one span between blank lines. */
export function plainLines(lines: Line[]): Line[] {
  const result: Line[] = [];
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at]!;
    const opening = CODE_OPENS.exec(unindent(line).text);
    if (!opening) {
      result.push({ ...line, text: inKernelDoc(line.text).trimEnd() });
      continue;
    }
    const code = [unindent(line).text.slice(opening[0].length)];
    while (!CODE_CLOSES.test(code.at(-1)!) && at + 1 < lines.length) code.push(lines[++at]!.text);
    const text = code
      .join(' ')
      .split(CODE_CLOSES)[0]!
      .replace(/[\s`]+/g, ' ')
      .trim();
    const blank = { ...line, text: '' };
    if (text) result.push(blank, { ...line, text: `\`\`${text}\`\`` }, blank);
  }
  return result;
}
