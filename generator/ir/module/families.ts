// Sorts a spec's functions into modules.
import { outlineOf } from '../../c/outline.js';
import type { Spec, SpecSymbol } from '../../spec/spec.js';
import type { SourceFile } from '../../spec/source-file.js';

export interface Family {
  name: string;
  symbols: SpecSymbol[];
  sources: SourceFile[];
}

/** A word is a real prefix if at least this share of the names have it. */
const REAL_SHARE = 0.75;

const wordsOf = (name: string): string[] => name.split(/[^A-Za-z\d]+/).filter(Boolean);

/** The longest run of leading words that most of the names share, short of a whole name. */
function commonPrefix(names: string[]): string {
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

const stemOf = (file: string): string => file.replace(/^.*[/\\]|(?:~\d+)?\.\w+$/g, '');
const firstWord = (name: string): string => (wordsOf(name)[0] ?? '').toLowerCase();

/** The prefix of a file's functions, if most have it or the file is named so. Else the file's name. */
function nameFor(file: string, names: string[]): string {
  const prefix = commonPrefix(names);
  const [word, stem] = [firstWord(prefix), stemOf(file)];
  const sharing = names.filter((name) => wordsOf(name.toLowerCase()).includes(word));
  const isReal = sharing.length >= names.length * REAL_SHARE || firstWord(stem) === word;
  return isReal || !/\.[ch]$/.test(file) || !/^\w/.test(stem)
    ? prefix
    : stem.replace(/[^\w-]/g, '_');
}

/** For each file, the functions that it documents. If no file does, those that it defines. */
function namesByFile({ symbols, sources }: Spec): Map<string, string[]> {
  const byFile = new Map<string, string[]>();
  const add = (file: string, name: string): void =>
    void (byFile.get(file) ?? byFile.set(file, []).get(file)!).push(name);
  for (const { kind, name, position } of symbols) if (kind === 'function') add(position.file, name);
  if (byFile.size > 0) return byFile;
  for (const { file, text, isIncluded } of sources) {
    const defined = outlineOf(text).functions.filter(({ body }) => body);
    // Macros may define functions that no outline shows.
    if (!isIncluded)
      for (const { name } of defined[0] ? defined : [{ name: stemOf(file) }]) add(file, name);
  }
  return byFile;
}

/** The files whose functions have the same prefix make one module, with those of the same name. */
export function familiesOf(spec: Spec): Family[] {
  const groups: { files: Set<string>; names: string[]; keys: Set<string> }[] = [];
  for (const [file, names] of namesByFile(spec)) {
    const keys = [
      firstWord(nameFor(file, names)),
      ...(/\.[ch]$/.test(file) ? [`file ${stemOf(file)}`] : []),
    ];
    let group = groups.find((each) => keys.some((key) => each.keys.has(key)));
    if (!group) groups.push((group = { files: new Set(), names: [], keys: new Set() }));
    group.files.add(file);
    group.names = group.names.concat(names);
    for (const key of keys) group.keys.add(key);
  }
  const owners = new Map(
    spec.sources.map(({ file }) => {
      const word = firstWord(stemOf(file));
      const isKin = ({ keys }: (typeof groups)[number]): boolean =>
        keys.has(word) || keys.has(`file ${word}`);
      return [file, groups.find(({ files }) => files.has(file)) ?? groups.find(isKin)];
    }),
  );
  const taken = new Set<string>();
  return groups.map((group) => {
    let name = nameFor([...group.files][0]!, group.names);
    while (taken.has(name.toLowerCase())) name += '_';
    taken.add(name.toLowerCase());
    return {
      name,
      symbols: spec.symbols.filter(
        ({ kind, position }) => kind === 'function' && group.files.has(position.file),
      ),
      // A file that belongs to no family may hold bodies or types for any.
      sources: spec.sources.filter(({ file }) => (owners.get(file) ?? group) === group),
    };
  });
}
