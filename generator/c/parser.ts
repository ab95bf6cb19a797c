import { createRequire } from 'node:module';
import type { Node, Parser } from 'web-tree-sitter';

export type { Node };

let loading: Promise<void> | undefined;
let parser: Parser | undefined;

async function load(): Promise<void> {
  const { Language, Parser } = await import('web-tree-sitter');
  await Parser.init();
  const grammar = createRequire(import.meta.url).resolve('tree-sitter-c/tree-sitter-c.wasm');
  parser = new Parser().setLanguage(await Language.load(grammar));
}

/** Makes `parseC` ready. Only the first call does any work. */
export function loadCParser(): Promise<void> {
  return (loading ??= load());
}

/** The syntax tree of `text`. Bad syntax does not throw: it sets `hasError`. */
export function parseC(text: string): Node {
  const tree = parser?.parse(text);
  if (!tree) throw new Error('parseC() was called before loadCParser() had finished');
  return tree.rootNode;
}
