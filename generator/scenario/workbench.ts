import type { Api } from '../api/api.js';
import type { CType } from '../spec/c-type.js';
import {
  define,
  type DefinitionOf,
  type Definitions,
  type Field,
  type Place,
  type Statement,
} from '../syntax/ast.js';
import { kernelPrelude, parseBlock, SYNTHETIC } from '../syntax/parse.js';
import { INTRINSICS } from '../translate/intrinsics.js';
import { KERNEL_CALLS } from '../translate/kernel-calls.js';
import { runtimeFunction, withoutOrdering } from '../translate/runtime-library.js';
import { Counting } from './counting.js';
import type { Block } from './page-context.js';

export type FunctionDefinition = DefinitionOf<'function'>;

function isBuiltIn(name: string): boolean {
  return INTRINSICS.has(name) || KERNEL_CALLS.has(name) || runtimeFunction(name) !== undefined;
}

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
      ({ name }) => !api.options.definitions.has(name) && !api.options.bareCounters.has(name),
    );
    this.definitions = define(new Map(api.options.definitions), fromPage);
  }

  isDeclared(name: string): boolean {
    return (
      this.definitions.has(name) ||
      isBuiltIn(name) ||
      kernelPrelude().constants.some((constant) => constant.name === name) ||
      /^(?:NULL|nullptr|true|false|_*GFP_\w+|struct\$\w+)$/.test(name)
    );
  }

  /** A function of the page, or one written here, as opposed to the API's and the runtime's. */
  pageFunction(name: string): FunctionDefinition | undefined {
    const definition = this.definitions.get(name);
    const isOwn =
      definition?.kind === 'function' && definition.body && !this.api.options.definitions.has(name);
    return isOwn ? definition : undefined;
  }

  /** A function that is called and that nothing defines: neither the page, the API nor the runtime. */
  isUndefinedFunction(name: string): boolean {
    if (this.api.options.definitions.has(name) || /^_*typeof_*$/.test(name)) return false;
    return !isBuiltIn(withoutOrdering(name)) && !this.pageFunction(name);
  }

  signatureOf(name: string): FunctionDefinition['type'] | undefined {
    const definition = this.definitions.get(name);
    return (definition?.kind === 'function' ? definition : runtimeFunction(name))?.type;
  }

  /** `type`'s name, past any typedefs. */
  nameOf(type: CType | undefined, depth = 0): string | undefined {
    if (type?.kind !== 'named') return undefined;
    const definition = this.definitions.get(type.name);
    return definition?.kind === 'typedef' && depth < 32
      ? this.nameOf(definition.type, depth + 1)
      : type.name;
  }

  pointee(type: CType | undefined): string | undefined {
    return type?.kind === 'pointer' ? this.nameOf(type.to) : undefined;
  }

  membersOf(struct: string | undefined): Field[] {
    const definition = this.definitions.get(struct ?? '');
    return definition?.kind === 'struct'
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
  counted(type: CType | undefined): string | undefined {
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
    define(this.definitions, parseBlock(code, SYNTHETIC, kernelPrelude().macros).definitions);
  }

  /** Parses statements that the generator wrote, or that an annotation states. */
  statements(code: string): Statement[] {
    const { definitions } = parseBlock(
      `void f(void) {\n${code}\n}`,
      SYNTHETIC,
      new Map(this.api.macros),
    );
    return (definitions.at(-1) as FunctionDefinition | undefined)?.body ?? [];
  }
}
