const COMPARISON =
  /'[^'\n]*'|"(?:[^"\\\n]|\\.)*"|(?<![\w$.!)])([A-Za-z_$][\w$.!]*)(?= [!=]== (-?\d\w*))/g;

/**
 * TypeScript keeps `x === 1` in mind across calls that change `x`, and then rejects `x === 2`.
 * So a number that was compared with another one before is widened again.
 */
export function widenRetests(lines: string[]): string[] {
  const seen = new Map<string, Set<string>>();
  return lines.map((line) =>
    line.replace(COMPARISON, (match, operand?: string, other?: string) => {
      if (!operand) return match;
      const others = seen.get(operand) ?? new Set();
      seen.set(operand, others.add(other!));
      return others.size > 1 ? `(${operand} as number)` : match;
    }),
  );
}
