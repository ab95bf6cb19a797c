import {
  unsupported,
  Untranslatable,
  type DefinitionOf,
  type Definitions,
  type Place,
} from '../syntax/ast.js';
import { kernelPrelude } from '../syntax/parse.js';
import { nameOf, walk, type Syntax } from '../syntax/walk.js';
import { translateExpression } from './expression.js';
import { frameFor } from './function.js';
import { isStorable, memberOf, structAt } from './memory.js';
import { safeName } from './names.js';
import { runtimeFunction } from './runtime-library.js';
import { Scope, type Frame } from './scope.js';
import { TypeTable } from './type-table.js';
import { describeType, INT, pointedStruct, pointerTo, type StructType } from './types.js';
import { convert, primary, type Value } from './value.js';

/** The struct that holds an example's static variables. No C tag has a space in it. */
export const STATICS = 'struct static variables';

/** What only an example has: a simulated kernel, and other owners to hand objects to. */
export interface ExampleSetting {
  /** The function that drops one reference to a struct of this name, if the struct is counted. */
  dropperOf(struct: string): string | undefined;
  /** What the undeclared `callee`, called from `caller`, does with a reference. */
  conductOf(callee: string, caller: string): 'takes' | 'borrows' | 'unclear';
}

export interface ProgramOptions {
  definitions: Definitions;
  /** Functions that exist although their definition has no body. */
  supplied: ReadonlySet<string>;
  bareCounters: ReadonlySet<string>;
  example?: ExampleSetting;
}

/** The names of the pointers whose value `node` compares, tests or replaces. */
function doubted(node: Syntax): (string | undefined)[] {
  if (node.kind === 'binary' && ['&&', '||'].includes(node.operator))
    return [node.left, node.right].map(nameOf);
  if (node.kind === 'binary')
    return [node.left, node.right].some((side) => nameOf(side) === 'NULL')
      ? [node.left, node.right].map(nameOf)
      : [];
  if (node.kind === 'unary' && node.operator === '!') return [nameOf(node.operand)];
  if (node.kind === 'assign') return [nameOf(node.target)];
  return 'test' in node ? [nameOf(node.test)] : [];
}

/** The global names that C code is translated against. */
export class Program {
  readonly definitions: Definitions;
  readonly example: ExampleSetting | undefined;
  readonly types: TypeTable;
  private readonly constants = new Map<string, Value | 'in progress'>();

  constructor(private readonly options: ProgramOptions) {
    const { constants } = kernelPrelude();
    this.definitions = new Map([
      ...constants.map((c) => [c.name, c] as const),
      ...options.definitions,
    ]);
    this.example = options.example;
    this.types = new TypeTable(this.definitions, {
      bareCounters: options.bareCounters,
      lengthOf: (text) => this.lengthOf(text),
      hasHeap: !!this.example,
    });
  }

  /** The length of an array, from a number or a constant's name; 0 if it is neither. */
  lengthOf(text = ''): number {
    const isConstant = this.definitions.get(text)?.kind === 'constant';
    return (isConstant ? this.constant(text).constant : Math.trunc(Number(text))) || 0;
  }

  /** Whether the documents, and not the runtime, give `name` a meaning. */
  provides(name: string): boolean {
    const definition = this.definitions.get(name);
    return (
      definition?.kind === 'function' && (!!definition.body || this.options.supplied.has(name))
    );
  }

  /** The translated initializer of a constant. */
  constant(name: string): Value {
    const { value, at } = this.definitions.get(name) as DefinitionOf<'constant'>;
    const known = this.constants.get(name);
    if (known === 'in progress') throw new Untranslatable(`${name} is defined by itself`, at);
    if (known) return known;
    this.constants.set(name, 'in progress');
    let result: Value | undefined;
    try {
      const translated = translateExpression(value, new Scope(frameFor(this, '', [])));
      if (translated.constant === undefined || translated.type.kind === 'pointer') {
        throw new Untranslatable(`${name} is not a constant number`, at);
      }
      return (result = translated.type.kind === 'int' ? translated : convert(translated, INT, at));
    } finally {
      if (result) this.constants.set(name, result);
      else this.constants.delete(name);
    }
  }

  isUsedConstant(name: string): boolean {
    return this.constants.has(name);
  }

  global(name: string, frame: Frame, at: Place): Value | undefined {
    const definition = this.definitions.get(name);
    if (definition?.kind === 'constant') {
      const { type, constant } = this.constant(name);
      return primary(safeName(name), type, { constant });
    }
    if (definition?.kind === 'variable') {
      if (!this.example) throw unsupported(`the global variable ${name}`, at);
      const type = this.types.resolve(definition.type);
      if (type.kind !== 'array' && !isStorable(type))
        throw unsupported(`the static ${name}, of type ${describeType(type)},`, at);
      return memberOf(
        structAt('statics', this.types.named(STATICS) as StructType),
        name,
        this.types,
        at,
      );
    }
    const own = this.provides(name) ? (definition as DefinitionOf<'function'>) : undefined;
    const { type } = own ?? runtimeFunction(name) ?? {};
    if (own) frame.needs.add(name);
    return type && primary(safeName(name), pointerTo(this.types.resolve(type)), { nonNull: true });
  }

  /** A pointer to a struct or a function may be null only if the body doubts it. */
  nullableParams(name: string): boolean[] {
    const definition = this.provides(name)
      ? (this.definitions.get(name) as DefinitionOf<'function'>)
      : undefined;
    const names = new Set(walk(definition?.body ?? []).flatMap(doubted));
    return ((definition ?? runtimeFunction(name))?.type.params ?? []).map((param) => {
      const type = this.types.resolve(param.type);
      if (type.kind !== 'pointer') return false;
      if (pointedStruct(type) || type.to.kind === 'function')
        return !!param.name && names.has(param.name);
      return type.to.kind === 'void' || definition !== undefined;
    });
  }
}
