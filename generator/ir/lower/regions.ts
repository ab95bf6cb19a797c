// Turns the gotos of one block into nested labelled blocks and loops.
import { unsupported, Untranslatable, type Statement } from '../../c/ast.js';
import { findAll } from '../../c/walk.js';

/**
 * A run of statements, up to but not including `to`. A goto to the label after a `forward` region
 * is a `break`; one to the label that opens any other region is a `continue`.
 */
export interface Region {
  label: string;
  forward: boolean;
  from: number;
  to: number;
}

/** The regions of `statements`, which nest properly; an outer one comes before those in it. */
export function regionsOf(statements: Statement[]): Region[] {
  if (!statements.some(({ kind }) => kind === 'label')) return [];
  const targets = statements.map((statement) =>
    findAll([statement], 'goto').map(({ label }) => label),
  );
  const regions = statements.flatMap((statement, place): Region[] => {
    if (statement.kind !== 'label') return [];
    const { label } = statement;
    if (statements.findIndex((s) => s.kind === 'label' && s.label === label) !== place) {
      throw new Untranslatable(`the label ${label} is defined twice`, statement.at);
    }
    const first = targets.findIndex((labels) => labels.includes(label));
    const last = targets.findLastIndex((labels) => labels.includes(label));
    return [
      ...(first >= 0 && first < place ? [{ label, forward: true, from: first, to: place }] : []),
      ...(last > place ? [{ label, forward: false, from: place, to: last + 1 }] : []),
    ];
  });
  // A forward region may start earlier, and a backward one end later, with no change of meaning.
  for (let grown = true; grown;) {
    grown = false;
    for (const early of regions) {
      for (const late of regions) {
        if (!(early.from < late.from && late.from < early.to && early.to < late.to)) continue;
        if (late.forward) late.from = early.from;
        else if (!early.forward) early.to = late.to;
        else throw unsupported(`a goto into the loop at ${late.label}`, statements[early.from]!.at);
        grown = true;
      }
    }
  }
  return regions.sort((a, b) => a.from - b.from || b.to - a.to);
}
