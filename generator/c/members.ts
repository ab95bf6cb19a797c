// Reads structs, unions and enums.
import { type Declaration, type Field, quoted, type Unreadable } from './declaration.js';
import { attributesOf, blankSnippets } from './normalize.js';
import { closingOf, cut, findOutside, type Snippet, split } from './snippet.js';
import { readVariables } from './variable.js';

/** The kernel's macros that wrap members, and how many arguments come before those. */
const GROUPS = new Map([
  ['struct_group', 1],
  ['struct_group_attr', 2],
  ['struct_group_tagged', 2],
  ['__struct_group', 3],
]);
/** `struct { ... } a, b;` repeats its members for each name, so nesting could multiply them. */
const MAX_MEMBERS = 20_000;

/** A member that a macro declares, such as `DECLARE_BITMAP(name, bits)`, or a group of them. */
function readMacroMember(macro: string, list: Snippet): Field[] {
  const args = split(list, ',');
  const skipped = GROUPS.get(macro);
  if (skipped === undefined) {
    // Others, such as the cache line markers, declare nothing that is documented.
    if (!/DECLARE_|DEFINE_/.test(macro)) return [];
    const { text, offset } = args[macro.endsWith('FLEX_ARRAY') ? 1 : 0] ?? list;
    return /^\w+$/.test(text) ? [{ name: text, offset }] : [];
  }
  const members = args[skipped] ? readMembers(cut(list, args[skipped].offset - list.offset)) : [];
  if (macro !== 'struct_group_tagged' || !args[1]) return members;
  const type = { kind: 'named', name: `struct ${args[0]!.text}` } as const;
  return [{ name: args[1].text, type, offset: args[1].offset }, ...members];
}

/** A member whose type is defined in place. Its own members are named `outer.inner`. */
function readNested(member: Snippet, open: number): Field[] {
  const close = closingOf(member.text, open);
  const specifier = /\b(struct|union|enum)\b(\s+\w+)?/.exec(member.text.slice(0, open));
  if (!specifier || close < 0) return [];
  const inner = specifier[1] === 'enum' ? [] : readMembers(cut(member, open + 1, close));
  const names = cut(member, close + 1);
  if (!names.text) return inner;
  const tag = specifier[2] ?? ' _';
  const outer = readVariables('member', `${specifier[1]}${tag} ${names.text}`) ?? [];
  const fields: Field[] = [];
  for (const { name, type } of outer) {
    if (!name || fields.length > MAX_MEMBERS) break;
    // A type without a tag has no name that could be written.
    fields.push({ name, ...(specifier[2] && { type }), offset: names.offset });
    for (const field of inner) fields.push({ ...field, name: `${name}.${field.name}` });
  }
  return fields.length > 0 ? fields : inner;
}

function readMember(member: Snippet): Field[] {
  const { text, offset } = member;
  const macro = /^(\w+)\s*\((?!\s*\*)/.exec(text);
  if (macro && closingOf(text, macro[0].length - 1) === text.length - 1) {
    return readMacroMember(macro[1]!, cut(member, macro[0].length, text.length - 1));
  }
  const open = findOutside(text, '{');
  if (open >= 0) return readNested(member, open);
  const variables = readVariables('member', text);
  if (variables)
    return variables.filter(({ name }) => name).map(({ name, type }) => ({ name, type, offset }));
  const name = /\(\s*\*\s*(\w+)|\b(\w+)\s*(?:[[:]|$)/.exec(text)?.slice(1).find(Boolean);
  return name ? [{ name, offset }] : [];
}

function readMembers(body: Snippet): Field[] {
  const fields: Field[] = [];
  for (const member of split(body, ';')) {
    if (fields.length > MAX_MEMBERS) break;
    if (member.text) for (const field of readMember(member)) fields.push(field);
  }
  return fields;
}

function readEnumerators(body: Snippet): Field[] {
  return split(body, ',').flatMap(({ text, offset }) => {
    const name = /^\w+/.exec(text)?.[0];
    return name ? [{ name, offset }] : [];
  });
}

/** Reads a definition without its semicolon. Under `typedef` it has two names: `wanted` picks. */
export function readAggregate(source: Snippet, wanted?: string): Declaration | Unreadable {
  const { offset } = source;
  const found = attributesOf(source.text);
  const text = blankSnippets(source.text, found);
  const open = findOutside(text, '{');
  const close = open < 0 ? -1 : closingOf(text, open);
  const head = /^\s*(?:static\s+)?(?:const\s+)?(typedef\s+)?(struct|union|enum)\b\s*(\w*)/.exec(
    text,
  );
  if (!head || close < 0) {
    return { problem: `${quoted(source.text)} does not define a struct, union or enum`, offset };
  }
  const kind = head[2] as 'struct' | 'union' | 'enum';
  const alias = head[1] && /\w+/.exec(text.slice(close))?.[0];
  const body = cut({ text, offset }, open + 1, close);
  const fields = kind === 'enum' ? readEnumerators(body) : readMembers(body);
  if (fields.length > MAX_MEMBERS) {
    return { problem: `it has more than ${MAX_MEMBERS} members`, offset };
  }
  // Each branch of an #if may declare the same member.
  const names = new Set<string | undefined>();
  const distinct = fields.filter(({ name }) => !names.has(name) && names.add(name));
  const attributes = found
    .filter((attribute) => attribute.offset < open || attribute.offset > close)
    .map((attribute) => attribute.text.replace(/\s+/g, ' '));
  return {
    kind,
    name: alias && head[3] !== wanted ? alias : head[3]!,
    offset,
    fields: distinct,
    attributes,
  };
}
