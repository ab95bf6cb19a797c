// The blocks of RST pages as docutils reads them and as krefgen does, in a form that can be compared.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Nodes } from 'mdast';
import { toString } from 'mdast-util-to-string';
import { decode, expandTabs } from '../../../generator/read/input/decode.js';
import { parseRst } from '../../../generator/read/rst/blocks.js';

type Block = [kind: string, text: string];

/** Debian's package installs docutils for the system's Python, which may not be first on PATH. */
export const python = ['python3', '/usr/bin/python3'].find(
  (command) => spawnSync(command, ['-c', 'import docutils']).status === 0,
);

/** Code must agree to the character. In prose, each reader leaves other markup as it stands. */
function comparable([kind, text]: Block): string {
  return `${kind}: ${kind === 'code' || kind === 'numbers' ? text : text.replace(/[^\p{L}\p{N}]+/gu, '')}`;
}

export function docutilsBlocks(paths: string[]): string[][] {
  const script = fileURLToPath(new URL('docutils-outline.py', import.meta.url));
  const output = execFileSync(python, [script, ...paths], { encoding: 'utf8', maxBuffer: 1 << 28 });
  return JSON.parse(output).map((blocks: Block[]) => blocks.map(comparable));
}

function blocksIn(node: Nodes): Block[] {
  if (node.type === 'code' || node.type === 'heading' || node.type === 'paragraph') {
    return [[node.type, toString(node)]];
  }
  if (node.type === 'table' || !('children' in node)) return [];
  const inside = node.children.flatMap(blocksIn);
  const isNumbered = node.type === 'list' && node.ordered;
  return isNumbered ? [['numbers', `${node.start}+${node.children.length}`], ...inside] : inside;
}

export function ourBlocks(path: string): string[] {
  return blocksIn(parseRst(expandTabs(decode(readFileSync(path))), path)).map(comparable);
}
