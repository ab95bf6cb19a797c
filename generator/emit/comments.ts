// The one place where documents' text becomes comments.

const WIDTH = 100;

/** Text that cannot end a comment, or be taken for a tag by a tool that reads comments. */
function inert(text: string): string {
  return text
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/\*\//g, '*\\/')
    .replace(/@(?=internal|ts-|vitest-|jest-|jsx|license|preserve)/g, '&#64;')
    .replace(/(?<=^| )@/g, '\\@');
}

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ').filter(Boolean)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width)
      lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

export function lineComment(text: string): string {
  return wrap(inert(text), WIDTH - 3)
    .map((line) => `// ${line}`)
    .join('\n');
}

export function jsDoc(paragraphs: string[], tags: [tag: string, text: string][] = []): string {
  const blocks = paragraphs.filter(Boolean).map((text) => wrap(inert(text), WIDTH - 3));
  if (tags.length > 0)
    blocks.push(tags.flatMap(([tag, text]) => wrap(`@${tag} ${inert(text)}`, WIDTH - 3)));
  const lines = blocks.flatMap((block, index) => (index > 0 ? ['', ...block] : block));
  if (lines.length === 0) return '';
  if (lines.length === 1 && lines[0]!.length <= WIDTH - 7) return `/** ${lines[0]} */\n`;
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join('\n')}\n */\n`;
}
