import type { Api } from '../ir/module/api.js';
import type { TypeSyntax } from '../c/ast.js';
import {
  define,
  type DefinitionOf,
  type Definition,
  type Definitions,
  type Field,
  type Place,
  type Statement,
} from '../c/ast.js';
import { parseCodeBlock } from '../c/block.js';
import { SYNTHETIC, typeNamesIn } from '../c/library.js';
import { Program, STATICS, type ExampleSetting } from '../ir/program.js';
import { Counting } from './counting.js';
import { exampleDefinitions } from './example-code.js';
import type { Block } from './page-context.js';

export type FunctionDefinition = DefinitionOf<'function'>;

/** The definitions of one example's program, while the gaps in it are being filled. */
export class Workbench {
  readonly definitions: Definitions;
  readonly counting: Counting;
  readonly at: Place;

  constructor(
    readonly api: Api,
    readonly block: Block,
  ) {
    const { file, line, column } = block.example;
    this.at = { file, line, column, text: '' };
    this.counting = new Counting(api, this.at);
    // A page may show the API's own structs and bodies; what is tested is the module.
    const fromPage = [...block.later.values(), ...block.visible.values()].filter(
      ({ name }) =>
        !api.program.options.definitions.has(name) && !api.program.options.bareCounters.has(name),
    );
    this.definitions = define(exampleDefinitions(api), fromPage);
  }

  /** What the page or the module defines under this name, or else a primitive or a header. */
  definitionOf(name: string): Definition | undefined {
    return (
      this.definitions.get(name) ??
      this.api.program.primitives.forExamples.definitions.get(name) ??
      this.api.program.options.library.get(name)
    );
  }

  isDeclared(name: string): boolean {
    const isKnown = this.definitionOf(name) ?? this.api.program.builtinOf(name);
    return !!isKnown || /^(?:NULL|nullptr|true|false|__func__|_*GFP_\w+)$/.test(name);
  }

  /** Whether the page, and not the API or the kernel, defines this struct. */
  isOwnStruct(name: string): boolean {
    const isApis =
      this.api.program.options.definitions.has(name) || this.api.program.primitives.views.has(name);
    return name !== STATICS && this.definitions.get(name)?.kind === 'struct' && !isApis;
  }

  /** The names as they stand now, for code to be lowered against. */
  program(setting?: Omit<ExampleSetting, 'module'>): Program {
    const module = this.api.program;
    const example = {
      dropperOf: () => undefined,
      conductOf: () => 'borrows' as const,
      ...setting,
      module,
    };
    return new Program({ ...module.options, definitions: this.definitions, example });
  }

  /** A function of the page, or one written here, as opposed to the API's and the runtime's. */
  pageFunction(name: string): FunctionDefinition | undefined {
    const definition = this.definitions.get(name);
    const isOwn =
      definition?.kind === 'function' &&
      definition.body &&
      !this.api.program.options.definitions.has(name);
    return isOwn ? definition : undefined;
  }

  /** A function that is called and that nothing defines: neither the page, the API nor the runtime. */
  isUndefinedFunction(name: string): boolean {
    const { program } = this.api;
    const definition =
      program.primitives.forExamples.definitions.get(name) ?? program.definitionOf(name);
    const isSupplied = definition?.kind === 'function' && (definition.body ?? !definition.at.file);
    return !(
      program.options.definitions.has(name) ||
      isSupplied ||
      program.builtinOf(name) ||
      this.pageFunction(name)
    );
  }

  signatureOf(name: string): FunctionDefinition['type'] | undefined {
    const definition = this.definitionOf(name);
    return definition?.kind === 'function' ? definition.type : undefined;
  }

  /** `type`'s name, past any typedefs. */
  nameOf(type: TypeSyntax | undefined, depth = 0): string | undefined {
    if (type?.kind !== 'named') return undefined;
    const definition = this.definitionOf(type.name);
    return definition?.kind === 'typedef' && depth < 32
      ? this.nameOf(definition.type, depth + 1)
      : type.name;
  }

  pointee(type: TypeSyntax | undefined): string | undefined {
    return type?.kind === 'pointer' ? this.nameOf(type.to) : undefined;
  }

  membersOf(struct: string | undefined): Field[] {
    const definition = this.definitionOf(struct ?? '');
    return definition?.kind === 'struct' && !this.api.program.primitives.views.has(definition.name)
      ? definition.members.filter((member) => member !== 'omitted')
      : [];
  }

  /** The path of the member of `type` in `struct`, which may lie in an embedded struct. */
  pathTo(type: string | undefined, struct: string | undefined, depth = 0): string | undefined {
    const members = depth < 8 && type ? this.membersOf(struct) : [];
    const direct = members.find((member) => this.nameOf(member.type) === type);
    if (direct) return direct.name;
    for (const member of members) {
      const inner = this.pathTo(type, this.nameOf(member.type), depth + 1);
      if (inner) return `${member.name}.${inner}`;
    }
    return undefined;
  }

  counterOf(struct: string | undefined): string | undefined {
    return this.pathTo(this.counting.counterType, struct);
  }

  /** The counted struct that `type` points to. */
  counted(type: TypeSyntax | undefined): string | undefined {
    const struct = this.pointee(type);
    return this.counterOf(struct) ? struct : undefined;
  }

  /** The page's counted structs so far, the latest first, and then those of later blocks. */
  countedStructs(): string[] {
    const names = [...this.definitions.keys()].reverse().filter((name) => this.counterOf(name));
    return names.sort((a, b) => Number(this.block.later.has(a)) - Number(this.block.later.has(b)));
  }

  /** A name that nothing has yet. */
  fresh(wanted: string): string {
    let name = wanted;
    while (this.isDeclared(name)) name += '_';
    return name;
  }

  /** Adds the definitions in C that the generator wrote. */
  write(code: string): void {
    define(this.definitions, this.parse(code));
  }

  private parse(code: string): Definition[] {
    const isType = typeNamesIn(
      this.definitions,
      this.api.program.primitives.forExamples.definitions,
      this.api.program.options.library,
    );
    return parseCodeBlock(code, SYNTHETIC, new Map(this.block.macros), isType).definitions;
  }

  /** Parses statements that the generator wrote, or that an annotation states. */
  statements(code: string): Statement[] {
    const definitions = this.parse(`void f(void) {\n${code}\n}`);
    return (definitions.at(-1) as FunctionDefinition | undefined)?.body ?? [];
  }
}
