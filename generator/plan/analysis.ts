// What all the functions that an example can see do, and which of them the example is about.
import { Untranslatable, type TypeSyntax } from '../c/ast.js';
import { findAll, nameOf } from '../c/walk.js';
import { eventsOf } from '../ir/effects/path.js';
import { asFunction, type Fragment } from './fragment.js';
import { HelperReadings } from './helpers.js';
import { memberName, ObjectKinds } from './objects.js';
import { reachOf } from './reach.js';
import { balanceOf, summarize, type Knowledge, type Summary } from './summary.js';
import { traceAll, type Traced } from './traces.js';
import type { FunctionDefinition, Workbench } from './workbench.js';

/** What the kernel passes to a function that it calls back. */
const CALLBACK_PARAMETER = /^struct (?:rcu_head|work_struct|timer_list|tasklet_struct)$/;

const RESULTS: TypeSyntax[] = [
  { kind: 'named', name: 'int' },
  { kind: 'pointer', to: { kind: 'named', name: 'void' } },
  { kind: 'named', name: 'void' },
];

export class Analysis {
  readonly kinds: ObjectKinds;
  readonly helpers: HelperReadings;
  /** The page's functions: those so far, the latest first, and then those of later blocks. */
  readonly all: Summary[];
  /** Those that the block defines, or that lead to one that it defines. */
  readonly affected: Summary[];
  /** Those of them that no other calls. */
  readonly entries: Summary[];
  /** The earlier versions of the functions that the block defines again. */
  readonly replaced: Summary[];
  /** Why a function that would be an entry cannot be lowered. */
  readonly obstacle: Untranslatable | undefined;
  /** For each work item or timer, by `memberName`, the function that runs for it. */
  readonly callbacks = new Map<string, Traced>();
  /** What the block's bare statements do, and the functions that they reach. */
  readonly statements: Summary | undefined;
  readonly used: Set<string>;
  private readonly threadFunctions: Set<string | undefined>;
  private readonly reach = new Map<string, Set<string>>();

  constructor(
    private readonly bench: Workbench,
    fragment: Fragment | undefined,
  ) {
    const used = (this.used = reachOf(fragment?.statements ?? [], bench));
    const { unit, visible, later, earlier } = bench.block;
    const functions = (names: Iterable<string>): FunctionDefinition[] =>
      [...names].flatMap((name) => bench.pageFunction(name) ?? []);
    const soFar = functions(visible.keys());
    const everyone = [...soFar.toReversed(), ...functions(later.keys())];
    for (const { name, body } of everyone) this.reach.set(name, reachOf(body!, bench));
    const calls = findAll([...everyone.flatMap(({ body }) => body!), ...unit.statements], 'call');
    const starts = calls.filter(
      ({ callee }) => bench.api.program.builtinOf(callee) === 'start-thread',
    );
    const isStartedHere = (name: string | undefined): boolean =>
      used.has(name!) || soFar.some((each) => this.reaches(each.name, name!));
    this.threadFunctions = new Set(starts.map(({ args }) => nameOf(args[0])).filter(isStartedHere));
    const own = unit.definitions.flatMap((d) => (d.kind === 'function' && d.body ? d.name : []));
    const affected = soFar.filter(({ name }) =>
      own.some((each) => each === name || this.reaches(name, each)),
    );
    const entries = affected.filter(
      ({ name }) =>
        !used.has(name) &&
        !affected.some(
          (other) => this.reaches(other.name, name) && !this.reaches(name, other.name),
        ),
    );
    const before = earlier.flatMap(({ definitions }) => definitions);
    const replaced = own.flatMap((name) => {
      const old = before.findLast((definition) => definition.name === name);
      return old?.kind === 'function' && old.body ? [old] : [];
    });

    // Bare statements do not say what their function returns.
    const bare = fragment ? RESULTS.map((returns) => asFunction(fragment, returns, bench)) : [];
    const results = traceAll([...everyone, ...replaced, ...bare], bench);
    const traced = (definitions: FunctionDefinition[]): Traced[] =>
      definitions
        .map((each) => results.get(each)!)
        .filter((each): each is Traced => !(each instanceof Untranslatable));
    this.obstacle = entries
      .filter((each) => !this.isCallback(each))
      .flatMap(({ name }) => functions([name, ...this.reach.get(name)!]))
      .map((each) => results.get(each))
      .find((each) => each instanceof Untranslatable);
    const [traces, block] = [traced(everyone), traced(bare).slice(0, 1)];
    this.kinds = new ObjectKinds([...traces, ...block], bench);
    this.helpers = new HelperReadings(
      [...block, ...traced([...new Set([...entries, ...everyone])])],
      this.kinds,
      bench,
    );
    this.findCallbacks(traces);
    const known: Knowledge = {
      kinds: this.kinds,
      helpers: this.helpers,
      callbackPuts: () => false,
    };
    const callbackPuts = (member: string): boolean => {
      const { paths = [], referents } = this.callbacks.get(member) ?? {};
      return paths.some((path) => balanceOf(path, referents![0]!, known) < 0);
    };
    const summarized = (some: Traced[]): Summary[] =>
      some.map((trace) => summarize(trace, { ...known, callbackPuts }));
    this.all = summarized(traces);
    [this.statements] = summarized(block);
    this.replaced = summarized(traced(replaced));
    const among = (definitions: FunctionDefinition[]): Summary[] =>
      definitions.flatMap((each) => this.all.find(({ definition }) => definition === each) ?? []);
    [this.affected, this.entries] = [among(affected), among(entries)];
  }

  private findCallbacks(traces: Traced[]): void {
    for (const trace of traces.toReversed()) {
      const { struct, link } = trace.referents[0] ?? {};
      const isDeferred = this.isCallback(trace.definition) && !this.isRelease(trace.definition);
      // A delayed work item is named by the member that holds its plain one.
      if (isDeferred && struct && link) {
        for (const path of [link, link.replace(/\.work$/, '')])
          this.callbacks.set(struct.name + path, trace);
      }
    }
    for (const { at, callback } of eventsOf(
      traces.flatMap(({ paths }) => paths),
      'set-callback',
    )) {
      const trace = traces.find(({ name }) => name === callback);
      if (trace && !this.callbacks.has(memberName(at))) this.callbacks.set(memberName(at), trace);
    }
  }

  private reaches(caller: string, callee: string): boolean {
    return caller !== callee && !!this.reach.get(caller)?.has(callee);
  }

  isRelease({ type }: FunctionDefinition): boolean {
    const first = this.bench.pointee(type.params[0]?.type);
    return !!first && first === this.bench.counting.counterType;
  }

  isCallback(definition: FunctionDefinition): boolean {
    const first = this.bench.pointee(definition.type.params[0]?.type) ?? '';
    const isThread = this.threadFunctions.has(definition.name);
    return isThread || this.isRelease(definition) || CALLBACK_PARAMETER.test(first);
  }

  isSoFar({ name }: Summary): boolean {
    return this.bench.block.visible.has(name);
  }

  /** A function that suits: one of this block, else the latest before it, else the next after. */
  find(struct: string, suits: (summary: Summary) => boolean): Summary | undefined {
    const able = this.all.filter(
      (each) => each.struct === struct && !this.isCallback(each.definition) && suits(each),
    );
    // A function that another such calls may rely on that one's lock.
    const outermost = able.filter(
      ({ name }) => !able.some((other) => this.reaches(other.name, name)),
    );
    return outermost.find((each) => this.affected.includes(each)) ?? outermost[0];
  }

  /** Whether containers hold no reference to such objects: the last put takes them out. */
  isWeaklyHeld(struct: string): boolean {
    return this.all.some(
      (each) =>
        each.struct === struct &&
        this.isSoFar(each) &&
        (each.unlinksLast || (each.unlinks && this.isRelease(each.definition))),
    );
  }
}
