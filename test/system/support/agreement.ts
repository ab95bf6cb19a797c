// Sets what krefgen reads in a tree's headers against what scripts/kernel-doc does.
import { join } from 'node:path';
import { Diagnostics } from '../../../generator/diagnostics.js';
import type { DocSymbol } from '../../../generator/model/symbol.js';
import { readInputs } from '../../../generator/read/index.js';
import { documentedHeaders, readWithScript, type ScriptSymbol } from './kernel-doc-script.js';

/** The name in a parameter as the script prints it. An unnamed one gives its type's last word. */
function printedName(term: string): string {
  const pointer = /\(\s*\*\s*(\w+)\s*\)/.exec(term)?.[1];
  return pointer ?? /([\w.]*)\s*(?:\[.*\])?\s*$/.exec(term)[1];
}

function namesShown(
  { kind, params = [] }: DocSymbol,
  described: (name: string) => boolean,
): string[] {
  const names = params.map(({ name }) => name);
  return kind === 'struct' || kind === 'union' ? names.filter(described) : names;
}

const keyOf = (file: string, name: string, kind: string): string =>
  `${file.slice(14)} ${kind} ${name}`;

export async function compareWithScript(
  tree: string,
  script = readWithScript(tree, documentedHeaders(tree)),
) {
  const headers = documentedHeaders(tree);
  const diagnostics = new Diagnostics();
  const { symbols } = await readInputs(
    headers.map((header) => join(tree, header)),
    diagnostics,
  );
  const ours = new Map(symbols.map((it) => [keyOf(it.position.file, it.name, it.kind), it]));
  const theirKeys = new Set(script.symbols.map((it) => keyOf(it.file, it.name, it.kind)));

  const ourWarnings = new Set(
    diagnostics.warnings.flatMap(({ rule, message, position }) => {
      const [, param, symbol] = /'(.*?)'.*'(.*?)'/.exec(message) ?? [];
      return rule.endsWith('-parameter') ? [`${keyOf(position.file, symbol, rule)} ${param}`] : [];
    }),
  );
  const theirWarnings = new Set(
    script.warnings.map((it) => `${keyOf(it.file, it.symbol, it.rule)} ${it.param}`),
  );

  // The script lists a struct's described members and warns of the others.
  const undescribed = ({ file, name }: ScriptSymbol): string[] =>
    script.warnings
      .filter(
        (it) => it.rule === 'undocumented-parameter' && it.file === file && it.symbol === name,
      )
      .map(({ param }) => param);
  const differences = new Map<string, string>();
  let agreed = 0;
  for (const theirs of script.symbols) {
    const key = keyOf(theirs.file, theirs.name, theirs.kind);
    const symbol = ours.get(key);
    const isStruct = theirs.kind === 'struct' || theirs.kind === 'union';
    const expected = isStruct
      ? [...new Set([...theirs.params, ...undescribed(theirs)])].sort()
      : theirs.params.map(printedName);
    const shown =
      symbol && namesShown(symbol, (name) => !name.includes('.') || theirs.params.includes(name));
    const actual = isStruct ? shown?.sort() : shown;
    if (String(actual) === String(expected)) agreed++;
    else if (!actual) differences.set(key, 'only the script lists it');
    else {
      const only = (a: string[], b: string[]) => a.filter((name) => !b.includes(name)).join(' ');
      differences.set(key, `script: ${only(expected, actual)}; krefgen: ${only(actual, expected)}`);
    }
  }
  const extra = [...ours.keys()].filter((key) => !theirKeys.has(key));
  for (const key of extra) differences.set(key, 'only krefgen lists it');
  return {
    headers: headers.length,
    symbols: script.symbols.length,
    agreed,
    extra: extra.length,
    differences,
    warnings: {
      total: theirWarnings.size,
      missing: [...theirWarnings].filter((it) => !ourWarnings.has(it)),
      extra: [...ourWarnings].filter((it) => !theirWarnings.has(it)),
    },
    diagnostics,
  };
}
