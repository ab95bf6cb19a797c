// The global names that C code is lowered against.
import { isForward, type Definition, type DefinitionOf, type Definitions } from '../c/ast.js';
import { nameOf, walk, type Syntax } from '../c/walk.js';
import type { Callee, Expression } from './expression.js';
import { Frame, Scope } from './lower/scope.js';
import { signatureOf } from './lower/types.js';
import { viewName } from './names.js';
import type { Builtin, Primitive, Primitives } from './primitive.js';
import type { Variable } from './statement.js';
import { pointedFunction, pointedStruct, type Qualified } from './type.js';

/** The struct that holds an example's static variables. No C tag has a space in it. */
export const STATICS = 'struct static variables';

/** What only an example has: a simulated kernel, and other owners to hand objects to. */
export interface ExampleSetting {
  /** The module that the example calls. Its types and functions are not made again. */
  module: Program;
  /** The function that drops one reference to a struct of this name, if the struct is counted. */
  dropperOf(struct: string): string | undefined;
  /** What the undeclared `callee` does with a reference. With `unknown`, the call is only marked. */
  conductOf(callee: string): 'takes' | 'borrows' | 'unclear' | 'unknown';
}

export interface ProgramOptions {
  primitives: Primitives;
  /** What the documents define. */
  definitions: Definitions;
  /** What the primitives and the included headers define. */
  library: Definitions;
  /** Functions that exist although their definition has no body. */
  supplied: ReadonlySet<string>;
  /** The C names of the counter types that nothing need define. */
  bareCounters: ReadonlySet<string>;
  example?: ExampleSetting;
}

/** The names of the pointers whose value `node` compares, tests or replaces. */
function doubted(node: Syntax): (string | undefined)[] {
  if (node.kind === 'binary') {
    const names = [node.left, node.right].map(nameOf);
    return ['&&', '||'].includes(node.operator) ||
      names.includes('NULL') ||
      (node.right.kind === 'number' && /^[=!]=/.test(node.operator))
      ? names
      : [];
  }
  if (node.kind === 'unary' && node.operator === '!') return [nameOf(node.operand)];
  if (node.kind === 'assign') return [nameOf(node.target)];
  return 'test' in node ? [nameOf(node.test)] : [];
}

/** The names that `node` follows, calls or passes on. */
function relied(node: Syntax): (string | undefined)[] {
  if (node.kind === 'call') return [node.callee, ...node.args.map(nameOf)];
  if (node.kind === 'invoke') return node.args.map(nameOf);
  if (node.kind === 'unary' && node.operator === '*') return [nameOf(node.operand)];
  return [
    nameOf(node.kind === 'member' ? node.object : node.kind === 'index' ? node.array : undefined),
  ];
}

export class Program {
  readonly example: ExampleSetting | undefined;
  readonly primitives: Primitives;
  readonly scope: Scope;
  /** What each definition has come to. A bare counter is there by its name. */
  readonly types = new Map<Definition | string, Qualified>();
  readonly enumerators = new Map<DefinitionOf<'enum'>, Map<string, Expression | Error>>();
  readonly constants = new Map<Definition, Variable>();
  /** How many expressions and types are being lowered within each other. */
  depth = 0;
  private readonly primitiveScope: Scope;
  private readonly examplePrimitiveScope: Scope;
  private readonly callees = new Map<Definition, Callee>();
  private readonly views: Set<string>;
  private readonly aliases = new Map<string, string>();

  constructor(readonly options: ProgramOptions) {
    ({ example: this.example, primitives: this.primitives } = options);
    this.views = new Set(this.example?.module.views);
    const scopeOver = (find: (name: string) => Definition | undefined): Scope =>
      new Scope(new Frame(this, '', []), (name) => {
        const definition = find(name);
        return definition && { definition, scope: this.homeOf(definition) };
      });
    this.scope = scopeOver((name) => this.definitionOf(name));
    this.primitiveScope = scopeOver((name) => this.primitives.definitions.get(name));
    this.examplePrimitiveScope = scopeOver(
      (name) =>
        this.primitives.forExamples.definitions.get(name) ?? this.primitives.definitions.get(name),
    );
    for (const definition of [...options.definitions.values(), ...options.library.values()]) {
      const target =
        definition.kind === 'typedef' && definition.type.kind === 'named' && definition.type.name;
      if (target && !this.aliases.has(target)) this.aliases.set(target, definition.name);
    }
  }

  /** The primitive that only examples see, unless the module or the page has made its own. */
  private examplePrimitive(name: string): Definition | undefined {
    if (!this.example) return undefined;
    const { definitions, origins } = this.primitives.forExamples;
    const [supplied, own] = [definitions.get(name), this.options.definitions.get(name)];
    if (!supplied || !own) return supplied;
    if (own.kind === 'function') return this.provides(name) ? undefined : supplied;
    const origin = origins.get(name) as Primitive;
    // A page may show the struct of a primitive, and mean its own only if it shows the code too.
    const isShown =
      (own.kind === 'struct' || own.kind === 'typedef') &&
      !origin.yieldsToPage &&
      this.example.module.options.definitions.get(name) !== own &&
      ![...origins].some(([other, from]) => from === origin && this.provides(other));
    return isShown ? supplied : undefined;
  }

  definitionOf(name: string): Definition | undefined {
    const primitive = this.examplePrimitive(name);
    if (primitive) return primitive;
    const [own, other] = [this.options.definitions.get(name), this.options.library.get(name)];
    if (!own || !other) return own ?? other;
    // A page may show what a lock or a list looks like, but its examples run on the runtime's.
    const type = other.kind === 'typedef' && other.type.kind === 'named' ? other.type.name : name;
    const isShown = this.primitives.views.has(type) && !/\.[ch]$/.test(own.at.file);
    return isShown ||
      (own.kind === 'function' && isForward(own) && !this.options.supplied.has(name))
      ? other
      : own;
  }

  /** The scope that gives the names within a global definition their meaning. */
  homeOf(definition: Definition): Scope {
    const module = this.example?.module;
    if (module && this.primitives.forExamples.definitions.get(definition.name) === definition) {
      return this.examplePrimitiveScope;
    }
    const isPrimitive = this.primitives.definitions.get(definition.name) === definition;
    if (module && (isPrimitive || module.definitionOf(definition.name) === definition)) {
      return module.homeOf(definition);
    }
    return isPrimitive ? this.primitiveScope : this.scope;
  }

  /** Whether the documents, and not the toolchain, give the function `name` a meaning. */
  provides(name: string): boolean {
    const definition = this.options.definitions.get(name);
    return (
      definition?.kind === 'function' && (!!definition.body || this.options.supplied.has(name))
    );
  }

  builtinOf(name: string): Builtin | undefined {
    const definition = this.definitionOf(name);
    const isDefined = this.provides(name) || (definition?.kind === 'function' && definition.body);
    return isDefined ? undefined : this.primitives.builtins.get(name);
  }

  /** Whether a call of this function has anything to run. */
  canCall({ name, definition, isRuntime }: Callee): boolean {
    return isRuntime || !!definition.body || this.provides(name);
  }

  calleeOf(definition: DefinitionOf<'function'>): Callee {
    const home = this.homeOf(definition);
    if (home.program !== this) return home.program.calleeOf(definition);
    if (!this.callees.has(definition)) {
      const { name, body, at } = definition;
      const signature = signatureOf(definition.type, home, at);
      const isRuntime = !body && this.primitives.definitions.get(name) === definition;
      // A pointer to a struct or a function may be null if the body doubts it, or only stores it.
      const nodes = walk(body ?? []);
      const [doubts, uses] = [doubted, relied].map((namesIn) => new Set(nodes.flatMap(namesIn)));
      const mayBeNull = (param = ''): boolean =>
        doubts!.has(param) ||
        (!uses!.has(param) && nodes.some((node) => node.kind === 'name' && node.name === param));
      const nullable = signature.params.map((type, index) => {
        if (type.kind !== 'pointer') return false;
        if (pointedStruct(type) || pointedFunction(type)) return mayBeNull(signature.names[index]);
        return type.to.kind === 'void' || !isRuntime;
      });
      this.callees.set(definition, { name, signature, definition, isRuntime, nullable });
    }
    return this.callees.get(definition)!;
  }

  /** A class name that nothing else has. A struct takes that of its typedef, if it has one. */
  newView(cName: string): string {
    const spelling = this.aliases.get(cName) ?? cName;
    const { views, definitions } = this.primitives;
    const standard = definitions.get(spelling);
    const replaced =
      standard?.kind === 'typedef' && standard.type.kind === 'named' ? standard.type.name : cName;
    const isRuntimes = (view: string): boolean =>
      view !== views.get(replaced) && [...views.values()].includes(view);
    const isFunction = (view: string): boolean =>
      (this.definitionOf(view)?.kind ?? 'typedef') !== 'typedef';
    let view = viewName(spelling);
    while (this.views.has(view) || isRuntimes(view) || isFunction(view)) {
      view += view.endsWith('__') ? this.views.size : '_';
    }
    this.views.add(view);
    return view;
  }
}
