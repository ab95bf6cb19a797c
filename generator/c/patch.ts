// Code blocks in diff form, and the listings that they give.
import type { Position } from '../spec/position.js';
import { Untranslatable } from './ast.js';

export interface ListingLine {
  text: string;
  /** Where the page has it. */
  line: number;
  /** Set while all that vouches for the line is the hunk at this line, which did not fit. */
  doubt?: number;
}

interface Hunk {
  line: number;
  /** The index in the listing that its header gives. */
  index?: number;
  before: ListingLine[];
  after: ListingLine[];
}

export interface Patched {
  listing: ListingLine[];
  /** How many hunks fitted. */
  fitted: number;
  misfit?: Untranslatable;
}

const FILE_HEADER = /^(?:--- \S|\+\+\+ \S|diff |index [\da-f]|\\ )/;
/** At the margin, C has a sign only where an expression goes on, and `++` or `--`. */
const CHANGE = /(?:^|[;{}/):]\s*\n)(?:-(?![->=])|\+(?![+=]))/;

export function isPatch(code: string): boolean {
  return /^@@.*@@/m.test(code) || CHANGE.test(code);
}

export function listingOf(code: string, firstLine: number): ListingLine[] {
  return code.split('\n').map((text, index) => ({ text, line: firstLine + index }));
}

function hunksOf(patch: ListingLine[]): Hunk[] {
  const hunks: Hunk[] = [{ line: patch[0]!.line, before: [], after: [] }];
  for (const { text, line } of patch) {
    const { before, after } = hunks.at(-1)!;
    const start = /^@@ -(\d+)/.exec(text)?.[1];
    const own = { text: text.replace(/^[-+ ]/, ''), line };
    if (text.startsWith('@@') || /^\.{3}\s*$/.test(text)) {
      hunks.push({ line, index: start ? Number(start) - 1 : undefined, before: [], after: [] });
    } else if (!FILE_HEADER.test(text)) {
      if (text[0] !== '+') before.push(own);
      if (text[0] !== '-') after.push(own);
    }
  }
  return hunks.filter(({ before, after }) => [...before, ...after].some(({ text }) => text.trim()));
}

/** Spacing, blank lines and comments within a line do not count. */
const keyOf = ({ text }: ListingLine): string =>
  text.replace(/\/\*.{0,200}?\*\/|(?<!\S)\/\/.*|\s/g, '');

function nearest<T>(found: T[], distance: (each: T) => number): T | undefined {
  return found.toSorted((a, b) => distance(a) - distance(b))[0];
}

/** The lines to replace, and what is wrong if they are not those that the hunk shows. */
function locate(
  hunk: Hunk,
  listing: ListingLine[],
  shift: number,
): { span?: [number, number]; fault?: string } {
  const wanted = hunk.before.filter(keyOf);
  if (wanted.length === 0) {
    const at = hunk.index === undefined ? listing.length : hunk.index + 1 + shift;
    return { span: [at, at] };
  }
  const rows = listing.flatMap((line, index) =>
    keyOf(line) ? { ...line, key: keyOf(line), index } : [],
  );
  const keys = wanted.map(keyOf);
  const agreeing = (from: number, rest: string[]): number => {
    const differs = rest.findIndex((key, at) => rows[from + at]?.key !== key);
    return differs < 0 ? rest.length : differs;
  };
  const lengths = rows.map((_, from) => agreeing(from, keys));
  const length = lengths.reduce((a, b) => Math.max(a, b), 0);
  if (length === 0) return { fault: `the listing lacks its line ${wanted[0]!.line}` };
  const starts = [...lengths.keys()].filter((from) => lengths[from] === length);
  const from = nearest(starts, (each) => Math.abs(rows[each]!.index - (hunk.index ?? 0) - shift))!;
  const spanTo = (end: number): [number, number] => [rows[from]!.index, rows[end - 1]!.index + 1];
  if (length === keys.length) {
    const isAmbiguous = starts.length > 1 && hunk.index === undefined;
    return isAmbiguous
      ? { fault: `it matches at ${starts.length} places` }
      : { span: spanTo(from + length) };
  }
  const [ours, theirs] = [wanted[length]!, rows[from + length]];
  const rest = keys.slice(length);
  const omitted = [1, 2, 3].find((count) => agreeing(from + length + count, rest) === rest.length);
  if (omitted)
    return { span: spanTo(from + keys.length + omitted), fault: `it omits line ${theirs!.line}` };
  return {
    fault: `its line ${ours.line} ${theirs ? `differs from line ${theirs.line}` : 'lies past the end'}`,
  };
}

/**
 * A hunk that only omits lines is applied all the same, as doubtful, so that a later patch whose own
 * context confirms the result can still be checked.
 */
export function applyPatch(code: string, start: Position, base: ListingLine[]): Patched {
  const patched: Patched = { listing: base, fitted: 0 };
  const fail = (message: string, line: number): unknown =>
    (patched.misfit ??= new Untranslatable(message, { ...start, line }));
  for (const hunk of hunksOf(listingOf(code, start.line))) {
    const { listing } = patched;
    const { span, fault } = locate(hunk, listing, listing.length - base.length);
    if (fault) fail(`this hunk does not fit the listing before it: ${fault}`, hunk.line);
    else patched.fitted++;
    const lines = hunk.after.map((line) => (fault ? { ...line, doubt: hunk.line } : line));
    patched.listing = span
      ? listing.toSpliced(span[0], span[1] - span[0], ...lines)
      : [...listing, { text: '?', line: hunk.line, doubt: hunk.line }];
  }
  const doubt = patched.listing.find((line) => line.doubt && keyOf(line))?.doubt;
  if (doubt) fail(`this patch builds on the hunk at line ${doubt}, which does not fit`, start.line);
  return patched;
}
