// Ways to say one thing of several names. Each takes the names with spaces between them.

const split = (names: string): string[] => names.trim().split(/\s+/);

export function forEach(names: string, text: (name: string) => string): string {
  return split(names).map(text).join('\n');
}

/** One `#define` for each name, with the same parameters and body. */
export function macros(names: string, rest: string): string {
  return forEach(names, (name) => `#define ${name}${rest}`);
}

/** Calls that do nothing here. Their arguments are dropped, as they are in a build with no debugging. */
export function nothing(names: string): string {
  return macros(names, '(...) ((void)0)');
}

/** Makes room for functions that have the names of earlier macros. */
export function undefine(names: string): string {
  return forEach(names, (name) => `#undef ${name}`);
}

/** The weaker orderings of each operation, which the strongest one serves. */
export function orderings(names: string): string {
  return forEach(names, (name) =>
    macros(`${name}_relaxed ${name}_acquire ${name}_release`, ` ${name}`),
  );
}

export function all<const Value>(names: string, value: Value): Record<string, Value> {
  return Object.fromEntries(split(names).map((name) => [name, value]));
}
