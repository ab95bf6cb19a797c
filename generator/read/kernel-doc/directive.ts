// The `kernel-doc` directive: which file it means, and which of its comments.
import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../diagnostics.js';
import type { Position } from '../../spec/position.js';
import type { Collector } from '../collector.js';
import type { Entry } from '../entry/entry.js';
import { ancestorsOf, treeOf } from '../input/tree.js';
import { textOf } from '../lines.js';
import type { Directive } from '../rst/explicit.js';

const OPTIONS = ['identifiers', 'no-identifiers', 'functions', 'doc', 'export', 'internal'];

/** The C files under `root` that a pattern with `*` and `?` matches. */
function glob(root: string, pattern: string): string[] {
  const inside = (folder: string, part: string): string[] => {
    const source = part
      .replace(/[^\w*?]/g, '\\$&')
      .replace(/\*+/g, '.*')
      .replaceAll('?', '.');
    try {
      const names = readdirSync(folder).filter((name) => new RegExp(`^${source}$`).test(name));
      return names.sort().map((name) => join(folder, name));
    } catch {
      return [];
    }
  };
  const parts = pattern.split('/').filter(Boolean);
  const paths = parts.reduce(
    (folders, part) => folders.flatMap((folder) => inside(folder, part)),
    [root],
  );
  return paths.filter((path) => /\.[ch]$/.test(path));
}

export class KernelDocDirectives {
  constructor(
    private readonly collector: Collector,
    private readonly pagePath: string,
    /** The other inputs. Outside a tree, one of them may be the file that is meant. */
    private readonly given: string[],
  ) {}

  follow({ argument, options }: Directive, position: Position): void {
    const { collector } = this;
    const warn = (rule: string, message: string): void =>
      collector.diagnostics.warn(rule, message, position);
    const source = textOf(argument).trim();
    const path = this.resolve(source, position);
    if (!path) return;
    const doc = collector.kernelDocOf(collector.files.read(path));
    const words = (option: string): string[] => options.get(option)?.match(/\S+/g) ?? [];
    for (const option of [...options.keys()].filter((option) => !OPTIONS.includes(option))) {
      warn('unknown-option', `the kernel-doc directive has no option ':${option}:'`);
    }
    const excluded = new Set(words('no-identifiers'));
    const select = (keep: (name: string) => boolean): Entry[] =>
      doc.entries.filter(({ symbol }) => !excluded.has(symbol.name) && keep(symbol.name));
    const wanted = [...words('identifiers'), ...words('functions')];

    if (options.has('export') || options.has('internal')) {
      const root = treeOf(path) ?? dirname(this.pagePath);
      const others = [...words('export'), ...words('internal')].flatMap((it) => glob(root, it));
      const exported = new Set([path, ...others].flatMap((file) => this.exportsOf(file)));
      collector.add({ entries: select((name) => exported.has(name) === options.has('export')) });
    } else if (options.has('doc')) {
      const topics = doc.topics.filter(({ title }) => title === options.get('doc'));
      if (!topics[0])
        warn('not-documented', `${source} has no 'DOC: ${options.get('doc')}' comment`);
      collector.add({ topics });
    } else if (wanted.length > 0) {
      const missing = wanted.filter((name) => !doc.entries.some((it) => it.symbol.name === name));
      for (const name of missing) warn('not-documented', `${source} does not document '${name}'`);
      collector.add({ entries: select((name) => wanted.includes(name)) });
    } else {
      const topics = options.has('identifiers') || options.has('functions') ? [] : doc.topics;
      collector.add({ entries: select(() => true), topics, problems: doc.problems });
    }
  }

  private exportsOf(path: string): string[] {
    const exports = /^[ \t]*EXPORT_SYMBOL\w*[ \t]*\(\s*(\w+)/gm;
    const text = this.collector.files.readUnlessEmpty(path)?.text ?? '';
    return [...text.matchAll(exports)].map((match) => match[1]!);
  }

  private resolve(source: string, position: Position): string | undefined {
    if (!source) throw new InputError('missing-header', 'this directive names no file', position);
    const tree = treeOf(this.pagePath);
    const folder = dirname(this.pagePath);
    const given = this.given.filter((path) => basename(path, '.gz') === basename(source));
    const below = (root: string): string => join(root, source);
    // Outside a tree, what the user names comes before what happens to lie above the page.
    const candidates = tree
      ? [below(tree), ...given]
      : [
          ...given,
          below(folder),
          join(folder, basename(source)),
          ...ancestorsOf(folder).map(below),
        ];
    const path = this.collector.files.find(candidates);
    if (path) return path;
    const advice = tree
      ? `it is not in the tree at ${tree}`
      : 'put the page in its kernel tree, or give that file as an input too';
    const message = `cannot find the included ${source}: ${advice}`;
    if (!this.collector.areEntriesOptional)
      throw new InputError('missing-header', message, position);
    this.collector.diagnostics.warn('missing-header', message, position);
    return undefined;
  }
}
