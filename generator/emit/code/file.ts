// The names of one file of emitted code. What it imports follows from the symbols that are printed.
import * as runtime from '../../../runtime/kernel/index.js';
import type { Place } from '../../c/ast.js';
import type { Callee, ExpressionOf } from '../../ir/expression.js';
import type { Member } from '../../ir/layout.js';
import type { Api } from '../../ir/module/api.js';
import { structsNamedBy } from '../../ir/module/structs.js';
import { safeName } from '../../ir/names.js';
import type { Variable } from '../../ir/statement.js';
import { isScalar, pointedFunction, pointedStruct, unusablePart } from '../../ir/type.js';
import type { Signature, StructType, Type } from '../../ir/type.js';

/** The prefix under which a file imports a name that it has another use for. */
const ALIAS = 'runtime$';

export interface Contents {
  structs: StructType[];
  callees: Callee[];
  /** The `static const` variables. */
  constants: Variable[];
}

export class CodeFile {
  readonly imports = { runtime: new Set<string>(), module: new Set<string>() };
  /** The macros and enumerators that the code names, with their declarations. */
  readonly numbers = new Map<string, string>();
  /** If set, each branch of an example's own code is listed here, and calls `branch$` with its index. */
  branches?: Place[];
  private readonly names = new Map<Callee | Variable, string>();
  private readonly taken = new Set<string>();
  private readonly imported = new Set<Callee | StructType>();
  private readonly own: Set<StructType>;
  private readonly ofModule: Set<StructType>;

  /** An example's file has its own contents, and imports those of the module. */
  constructor(
    readonly api: Api,
    contents: Contents,
    readonly isExample = false,
  ) {
    this.own = new Set(contents.structs);
    this.ofModule = new Set(api.structs);
    const exported = api.functions
      .filter(({ isExported }) => isExported)
      .map(({ code }) => code.callee);
    if (isExample) for (const each of [...exported, ...api.structs]) this.imported.add(each);
    for (const { view } of [...api.structs, ...api.aliases, ...contents.structs])
      this.taken.add(view);
    for (const each of new Set([...exported, ...contents.callees, ...contents.constants])) {
      this.names.set(each, this.fresh(safeName(each.name), this.taken));
    }
  }

  /** `wanted`, or a name like it, which is added to `taken`. */
  fresh(wanted: string, taken: Set<string>): string {
    let name = wanted;
    for (let n = 2; taken.has(name) || (taken !== this.taken && this.isGlobal(name)); n++) {
      name = `${wanted}$${n > 9 ? taken.size + n : n}`;
    }
    taken.add(name);
    return name;
  }

  private isGlobal(name: string): boolean {
    return this.taken.has(name) || Object.hasOwn(runtime, name);
  }

  /** The local name of something that `krefgen/runtime` exports. */
  runtime(name: string, isType = false): string {
    const local = this.taken.has(name) ? ALIAS + name : name;
    this.imports.runtime.add(
      `${isType ? 'type ' : ''}${name}${local === name ? '' : ` as ${local}`}`,
    );
    return local;
  }

  /** A member of the runtime's namespace for translated C. */
  c(name: keyof typeof runtime.C): string {
    return `${this.runtime('C')}.${name}`;
  }

  nameOf(symbol: Callee | Variable): string {
    if ('isRuntime' in symbol && symbol.isRuntime) return this.runtime(symbol.name);
    const name = this.names.get(symbol)!;
    if (this.imported.has(symbol as Callee)) this.imports.module.add(name);
    return name;
  }

  /** The name of a constant, unless the name has another use or another value. */
  numberName({ spelling, type }: ExpressionOf<'constant'>, literal: string): string | undefined {
    const name = spelling && safeName(spelling);
    const declaration = `const ${name}: ${this.typeOf(type)} = ${literal};`;
    if (!name || this.isGlobal(name) || (this.numbers.get(name) ?? declaration) !== declaration)
      return undefined;
    this.numbers.set(name, declaration);
    return name;
  }

  /** Whether the class of `struct` has an accessor for the member. */
  hasAccessor(struct: StructType, { type }: Member): boolean {
    // The links of a runtime's list refuse NULL and poison, which is what an example is checked for.
    if (struct.isRuntime) return this.isExample && pointedStruct(type) === struct;
    const visible = (each: StructType): boolean =>
      !!each.isRuntime ||
      this.ofModule.has(each) ||
      (this.own.has(each) && !this.ofModule.has(struct));
    const isWide = type.kind === 'int' && type.bits > 64;
    return !isWide && !unusablePart(type) && structsNamedBy(type).every(visible);
  }

  /** The class of the views, or cells, of an object of this type. */
  classOf(type: Type): string {
    const signature = pointedFunction(type);
    if (signature && !unusablePart(signature))
      return `${this.c('functionPointer')}<${this.functionType(signature)}>()`;
    switch (type.kind) {
      case 'struct':
        if (this.imported.has(type)) this.imports.module.add(type.view);
        return type.isRuntime ? this.runtime(type.view) : type.view;
      case 'int':
        return this.c(`${type.signed ? 'Int' : 'Uint'}${type.bits as 32}`);
      case 'bool':
        return this.c('Bool');
      case 'pointer':
        return `${this.c('pointerTo')}(${this.classOf(type.to)})`;
      case 'array':
        return `${this.c('arrayOf')}(${this.classOf(type.of)}, ${type.length ?? 0})`;
      default:
        return this.runtime('View');
    }
  }

  /** A callback is promised its structs and functions, as a function that does not test them is. */
  functionType({ params, names, returns }: Signature): string {
    const taken = new Set<string>();
    const list = params.map((type, index) => {
      const name = safeName(names[index] ?? `arg${index}`);
      const isNullable = !pointedStruct(type) && !pointedFunction(type);
      return `${taken.has(name) ? `${name}$${index}` : (taken.add(name), name)}: ${this.typeOf(type, isNullable)}`;
    });
    return `(${list.join(', ')}) => ${this.typeOf(returns)}`;
  }

  /** The TypeScript type of the values of a C type. */
  typeOf(type: Type, isNullable = true): string {
    if (type.kind === 'int') return type.bits > 32 ? 'bigint' : 'number';
    if (type.kind === 'struct') return this.classOf(type);
    if (type.kind !== 'pointer') return type.kind === 'bool' ? 'boolean' : 'void';
    const { to } = type;
    if (to.kind === 'function')
      return isNullable ? `(${this.functionType(to)}) | null` : this.functionType(to);
    const target = isScalar(to)
      ? `${this.runtime('Box', true)}<${this.typeOf(to)}>`
      : to.kind === 'struct'
        ? this.classOf(to)
        : this.runtime('View');
    return isNullable ? `${target} | null` : target;
  }
}
