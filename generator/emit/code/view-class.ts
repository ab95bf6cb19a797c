// The class of a struct or a union.
import type { Member } from '../../ir/layout.js';
import { layoutOrDoubt } from '../../ir/module/structs.js';
import { indent, propertyName } from '../../ir/names.js';
import { isScalar, pointerTo, type StructType } from '../../ir/type.js';
import { primary } from './code.js';
import type { CodeFile } from './file.js';
import { elementAt, readMember, writeMember } from './location.js';
import { braces } from './statement.js';

function accessorsOf(member: Member, file: CodeFile): string[][] {
  const { type, offset } = member;
  const name = propertyName(member.name);
  if (type.kind === 'array') {
    const { of } = type;
    const returns = isScalar(of)
      ? `${file.runtime('Cell', true)}<${file.typeOf(of)}>`
      : file.typeOf(pointerTo(of), false);
    return [
      braces(`${name}(index: number): ${returns}`, [
        `return ${elementAt('this', offset, type, primary('index'), file)};`,
      ]),
    ];
  }
  const tsType = file.typeOf(type);
  if (type.kind === 'struct') {
    return [
      braces(`get ${name}(): ${tsType}`, [
        `return new ${tsType}(this.words, this.index${offset ? ` + ${offset / 4}` : ''});`,
      ]),
    ];
  }
  return [
    braces(`get ${name}(): ${tsType}`, [`return ${readMember('this', member, file).text};`]),
    braces(`set ${name}(value: ${tsType})`, [`${writeMember('this', member, 'value', file)};`]),
  ];
}

export function printClass(struct: StructType, file: CodeFile, isExported: boolean): string {
  const head = (base: string): string =>
    `${isExported ? 'export ' : ''}class ${struct.view} extends ${file.runtime(base)}`;
  // A private member keeps two structs of one shape from being one type.
  const brand = `declare private readonly is${struct.view}${struct.isBareCounter ? '' : '$'}: true;`;
  if (struct.isBareCounter) return braces(head('Refcount'), [brand]).join('\n');
  const { size, align, members } = layoutOrDoubt(struct);
  const table = [...members.values()].flatMap(({ name, offset, type }) => {
    const held =
      type.kind === 'struct' ? file.classOf(type) : type.kind === 'pointer' ? "'pointer'" : "'int'";
    return type.kind === 'array' || type.kind === 'opaque'
      ? []
      : `${propertyName(name)}: { offset: ${offset}, type: ${held} },`;
  });
  const accessors = [...members.values()]
    .filter((member) => file.hasAccessor(struct, member))
    .flatMap((member) => accessorsOf(member, file));
  const listed =
    table.length > 0
      ? [
          `static override readonly members: Record<string, ${file.runtime('Member', true)}> = {`,
          ...indent(table),
          '};',
        ]
      : [];
  return braces(head('View'), [
    `static override readonly size: number = ${size};`,
    ...(align === 4 ? [] : [`static override readonly align: number = ${align};`]),
    ...listed,
    brand,
    ...accessors.flatMap((lines) => ['', ...lines]),
  ]).join('\n');
}
