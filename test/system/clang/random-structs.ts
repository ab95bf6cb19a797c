// Seeded structs and unions, with every feature that bears on layout.
export const INTEGERS = {
  char: 8,
  'signed char': 8,
  'unsigned char': 8,
  short: 16,
  'unsigned short': 16,
  int: 32,
  unsigned: 32,
  long: 32,
  'unsigned long': 32,
  'long long': 64,
  'unsigned long long': 64,
  'enum small': 8,
  'enum plain': 32,
  'enum negative': 32,
  loose_t: 32,
};

export const PRELUDE = `
  enum __attribute__((packed)) small { SMALL = 200 };
  enum plain { PLAIN = 7 };
  enum negative { NEGATIVE = -3 };
  typedef int loose_t __attribute__((aligned(2)));`;

/**
 * Each struct has its `source`, its C `type`, and `leaves`: the paths of its integers, such as
 * `m1.m4[2]`. No union holds a `_Bool`, which another member could leave with no valid value.
 */
export function randomStructs(below, count) {
  const pick = (list) => list[below(list.length)];
  const chance = (n) => below(n) === 0;
  const structs = [];
  let members = 0;

  function member(depth, inUnion) {
    const name = `m${members++}`;
    const type = !inUnion && chance(12) ? '_Bool' : pick(Object.keys(INTEGERS));
    const attribute = chance(10)
      ? ` __attribute__((aligned(${pick([1, 2, 4, 8, 16])})))`
      : chance(10)
        ? ' __attribute__((packed))'
        : '';
    const kind = below(12);
    const earlier = structs.filter((each) => each.leaves.length < 12 && !(inUnion && each.hasBool));
    if (kind < 3 && type !== 'loose_t') {
      const width = 1 + below(INTEGERS[type] ?? 1);
      if (chance(6)) return { text: `${type} : ${chance(2) ? 0 : width};`, leaves: [] };
      return {
        text: `${type} ${name} : ${width}${attribute};`,
        leaves: [{ path: name, type, isField: true }],
      };
    }
    if (kind === 3 && depth < 2) {
      const { text, leaves } = body(chance(2) ? 'union' : 'struct', '', depth + 1, inUnion);
      if (chance(2)) return { text: `${text};`, leaves };
      return {
        text: `${text} ${name};`,
        leaves: leaves.map((leaf) => ({ ...leaf, path: `${name}.${leaf.path}` })),
      };
    }
    const inner = kind < 6 && earlier.length > 0 ? pick(earlier) : undefined;
    const lengths = chance(4) ? Array.from({ length: chance(4) ? 2 : 1 }, () => 1 + below(3)) : [];
    const paths = lengths.reduce(
      (outer, length) => outer.flatMap((path) => Array.from({ length }, (_, n) => `${path}[${n}]`)),
      [name],
    );
    return {
      text: `${inner?.type ?? type} ${name}${lengths.map((n) => `[${n}]`).join('')}${attribute};`,
      leaves: paths.flatMap(
        (path) =>
          inner?.leaves.map((leaf) => ({ ...leaf, path: `${path}.${leaf.path}` })) ?? {
            path,
            type,
          },
      ),
    };
  }

  function body(keyword, tag, depth, inUnion) {
    const all = [];
    for (let left = below(6); left >= 0 || all.every(({ leaves }) => !leaves[0]); left--) {
      all.push(member(depth, inUnion || keyword === 'union'));
    }
    const attributes = [
      ...(chance(4) ? ['packed'] : []),
      ...(chance(8) ? [`aligned(${pick([2, 8, 32])})`] : []),
    ];
    const tail = attributes[0] ? ` __attribute__((${attributes}))` : '';
    return {
      text: `${keyword} ${tag} { ${all.map(({ text }) => text).join(' ')} }${tail}`,
      leaves: all.flatMap(({ leaves }) => leaves),
    };
  }

  for (let n = 0; n < count; n++) {
    const keyword = chance(6) ? 'union' : 'struct';
    const { text, leaves } = body(keyword, `s${n}`, 0, false);
    const source = chance(8)
      ? `#pragma pack(push, ${pick([1, 2, 4])})\n${text};\n#pragma pack(pop)`
      : `${text};`;
    structs.push({
      source,
      type: `${keyword} s${n}`,
      view: `S${n}`,
      leaves,
      hasBool: leaves.some(({ type }) => type === '_Bool'),
    });
  }
  return structs;
}
