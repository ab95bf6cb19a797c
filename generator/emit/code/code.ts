// A printed TypeScript expression.

/** How tightly a piece of TypeScript binds. */
export const Level = {
  assign: 2,
  or: 3,
  and: 4,
  bits: 5,
  compare: 6,
  sum: 7,
  unary: 9,
  primary: 10,
} as const;

/**
 * An integer is always in the range of its C type, so JavaScript's comparisons are C's. A struct
 * and a pointer to it are both the view.
 */
export interface Code {
  text: string;
  level: number;
  /** A pointer whose TypeScript type does not admit null. */
  isPresent?: boolean;
}

export function primary(text: string, isPresent?: boolean): Code {
  return { text, level: Level.primary, isPresent };
}

export function within(level: number, code: Code): string {
  return code.level >= level ? code.text : `(${code.text})`;
}

export function call(name: string, ...args: (Code | string | number)[]): string {
  return `${name}(${args.map((arg) => (typeof arg === 'object' ? arg.text : arg)).join(', ')})`;
}

/** A pointer that is about to be followed. Following null throws a TypeError. */
export function followed(code: Code): string {
  return `${within(Level.primary, code)}${code.isPresent ? '' : '!'}`;
}
