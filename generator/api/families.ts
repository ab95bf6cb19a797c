// Sorts a spec's functions into modules.
import type { Spec, SpecSymbol } from '../spec/spec.js';
import type { SourceFile } from '../spec/source-file.js';

export interface Family {
  name: string;
  symbols: SpecSymbol[];
  sources: SourceFile[];
}

const wordsOf = (name: string): string[] => name.split(/[^A-Za-z\d]+/).filter(Boolean);

/** The longest run of leading words that most of the names share, short of a whole name. */
export function commonPrefix(names: string[]): string {
  const split = names.map(wordsOf);
  const tally = new Map<string, number>();
  for (const [first = 'module'] of split) tally.set(first, (tally.get(first) ?? 0) + 1);
  const [commonest] = [...tally].reduce((best, entry) => (entry[1] > best[1] ? entry : best));
  const kin = split.filter(([first]) => first === commonest);
  const prefix = [commonest];
  const continues = (words: string[]): boolean =>
    words.length > prefix.length + 1 && words[prefix.length] === kin[0]![prefix.length];
  while (kin.length > 1 && kin.every(continues)) prefix.push(kin[0]![prefix.length]!);
  return prefix.join('_');
}

const stemOf = (file: string): string => wordsOf(file.replace(/^.*[/\\]|\.\w+$/g, ''))[0] ?? '';

/** The files whose functions have the same prefix make one module. */
export function familiesOf(spec: Spec): Family[] {
  const byFile = new Map<string, SpecSymbol[]>();
  for (const symbol of spec.symbols.filter(({ kind }) => kind === 'function')) {
    const { file } = symbol.position;
    byFile.set(file, [...(byFile.get(file) ?? []), symbol]);
  }
  const byWord = new Map<string, SpecSymbol[]>();
  for (const symbols of byFile.values()) {
    const word = commonPrefix(symbols.map(({ name }) => name))
      .split('_')[0]!
      .toLowerCase();
    byWord.set(word, [...(byWord.get(word) ?? []), ...symbols]);
  }
  const owner = ({ file }: SourceFile): SpecSymbol[] | undefined =>
    [...byWord.values()].find((symbols) =>
      symbols.some(({ position }) => position.file === file),
    ) ?? byWord.get(stemOf(file).toLowerCase());
  return [...byWord.values()].map((symbols) => ({
    name: commonPrefix(symbols.map(({ name }) => name)),
    symbols,
    // A file that belongs to no family may hold bodies or types for any.
    sources: spec.sources.filter((source) => (owner(source) ?? symbols) === symbols),
  }));
}
