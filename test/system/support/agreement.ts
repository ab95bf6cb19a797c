// Sets what krefgen reads in a tree's headers against what scripts/kernel-doc does.
import { join } from 'node:path';
import { Diagnostics } from '../../../generator/diagnostics.js';
import { formatCType } from '../../../generator/spec/c-type.js';
import type { DocSymbol } from '../../../generator/spec/symbol.js';
import { readInputs } from '../../../generator/read/index.js';
import { documentedHeaders, readWithScript, type ScriptSymbol } from './kernel-doc-script.js';

type Script = ReturnType<typeof readWithScript>;

const isStruct = ({ kind }: { kind: string }): boolean => kind === 'struct' || kind === 'union';

/** The name in a parameter as the script prints it. */
function printedName(term: string): string {
  return /\(\s*\*\s*(\w+)\s*\)/.exec(term)?.[1] ?? /([\w.]*)\s*(?:\[.*\])?\s*$/.exec(term)[1];
}

/** The script prints a struct's described members, and warns of the others unless they are nested. */
function sameParams(ours: DocSymbol, theirs: ScriptSymbol, undescribed: string[]): boolean {
  const names = (ours.params ?? []).map(({ name }) => name);
  if (!isStruct(theirs)) return String(names) === String(theirs.params.map(printedName));
  const shown = ours.params.filter(
    ({ name }) => !name.includes('.') || theirs.params.includes(name),
  );
  const expected = new Set([...theirs.params, ...undescribed]);
  return shown.length === expected.size && shown.every(({ name }) => expected.has(name));
}

/** Why the two differ on a symbol, where the fault can be shown to be the script's. */
function causeOf(
  ours: DocSymbol | undefined,
  theirs: ScriptSymbol | undefined,
  script: Script,
  undescribed: string[],
) {
  if (!ours) return undefined;
  const { file, line } = ours.position;
  if (!theirs) {
    const end = ours.params?.reduce((last, it) => Math.max(last, it.position.line), line) ?? line;
    const gaveUp = script.complaints.some(
      (it) => it.file === file && it.line >= line - 2 && it.line <= end + 40,
    );
    return gaveUp ? 'the script gives up on the comment or the declaration' : undefined;
  }
  if (isStruct(ours)) {
    const hasBracketedLength = ({ type }) => type && /\[.*\(/.test(formatCType(type));
    const isNestedArray = (it) => it.name.includes('.') && hasBracketedLength(it);
    if (undescribed.includes('')) return 'the script finds no name in a member with an attribute';
    return ours.params.some(isNestedArray)
      ? 'the script loses the outer name of a nested array'
      : undefined;
  }
  const isUnnamed =
    ours.params.some(({ name }) => /^arg\d$/.test(name)) || undescribed.includes('');
  return isUnnamed ? 'a parameter has no name in the prototype' : undefined;
}

function groupWarnings(warnings: Script['warnings']): Map<string, Set<string>> {
  const groups = new Map<string, Set<string>>();
  for (const { file, symbol, rule, param } of warnings) {
    const key = `${file} ${symbol}`;
    groups.set(key, (groups.get(key) ?? new Set<string>()).add(`${rule} ${param}`));
  }
  return groups;
}

export async function compareWithScript(tree: string) {
  const headers = documentedHeaders(tree);
  const script = readWithScript(tree, headers);
  const diagnostics = new Diagnostics();
  const { symbols } = await readInputs(
    headers.map((header) => join(tree, header)),
    diagnostics,
  );
  const ours = new Map(symbols.map((it) => [`${it.position.file} ${it.kind} ${it.name}`, it]));
  const theirWarnings = groupWarnings(script.warnings);
  const ourWarnings = groupWarnings(
    diagnostics.warnings.flatMap(({ rule, message, position: { file } }) => {
      const [, param, symbol] = /'(.*?)'.*'(.*?)'/.exec(message) ?? [];
      return rule.endsWith('-parameter') ? [{ file, symbol, rule, param }] : [];
    }),
  );

  const differences: { symbol: string; cause?: string }[] = [];
  const warnings = { same: 0, missing: [] as string[], extra: [] as string[] };
  const unmatched = new Map(ours);
  let agreed = 0;
  for (const theirs of script.symbols) {
    const symbol = `${theirs.file} ${theirs.kind} ${theirs.name}`;
    const [expected, actual] = [theirWarnings, ourWarnings].map((groups) => [
      ...(groups.get(`${theirs.file} ${theirs.name}`) ?? []),
    ]);
    const undescribed = expected.flatMap(
      (it) => /^undocumented-parameter (.*)/.exec(it)?.[1] ?? [],
    );
    const isFirst = unmatched.delete(symbol);
    if (!ours.has(symbol) || !sameParams(ours.get(symbol), theirs, undescribed)) {
      differences.push({ symbol, cause: causeOf(ours.get(symbol), theirs, script, undescribed) });
      continue;
    }
    agreed++;
    for (const warning of isFirst ? new Set([...expected, ...actual]) : []) {
      if (!actual.includes(warning)) warnings.missing.push(`${symbol}: ${warning}`);
      else if (!expected.includes(warning)) warnings.extra.push(`${symbol}: ${warning}`);
      else warnings.same++;
    }
  }
  for (const [symbol, extra] of unmatched) {
    differences.push({ symbol, cause: causeOf(extra, undefined, script, []) });
  }
  return { headers: headers.length, found: script.symbols.length, agreed, differences, warnings };
}
