/** One way to break one file. */
export interface Mutant {
  name: string;
  file: string;
  /** The function or method in which the edit is made. */
  within: string;
  /** Text that occurs once in it. Any white space matches any other. */
  from: string;
  to: string;
  /** Why no caller can tell the mutant from the original. It must then survive. */
  equivalent?: string;
}

type Row = [name: string, within: string, from: string, to: string, equivalent?: string];

export function mutantsOf(file: string, rows: Row[]): Mutant[] {
  return rows.map(([name, within, from, to, equivalent]) => {
    return { name: `${within}: ${name}`, file, within, from, to, equivalent };
  });
}

const literal = (text: string) =>
  text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replace(/\s+/g, '\\s+');

/** Throws unless the edit applies, in exactly one place. */
export function mutate(source: string, { name, file, within, from, to }: Mutant): string {
  const declaration = `^( *)(?:export )?(?:private |function\\*? )?${within}(?:<\\w+>)?\\([^;]*?\\{$`;
  const definition = new RegExp(`${declaration}[^]*?^\\1\\}$`, 'm').exec(source)?.[0] ?? '';
  const pattern = new RegExp(literal(from), 'g');
  const places = definition.match(pattern)?.length ?? 0;
  if (places !== 1) {
    throw new Error(
      `the mutant "${name}" fits ${places} places in ${file}; update test/system/mutation`,
    );
  }
  return source.replace(definition, () => definition.replace(pattern, () => to));
}
