// Writes the steps of one scene: calls with their arguments, and the objects that they need.
import { eventsOf } from '../ir/effects/path.js';
import { Untranslatable } from '../c/ast.js';
import { describeType, pointedStruct, type Type } from '../ir/type.js';
import { formatCType } from '../spec/c-type.js';
import type { Analysis } from './analysis.js';
import { newObject } from './new-object.js';
import { casesOf, MOST_VALUES, type Numbers } from './numbers.js';
import { succeedsIfTrue } from './paths.js';
import { assign, call, RETURN, when, type CallStep, type Scene, type Step } from './plan.js';
import type { Summary } from './summary.js';
import { tagOf, type Supplies } from './supplies.js';
import { creates, initializes, puts } from './uses.js';
import type { Workbench } from './workbench.js';

export interface Planning {
  bench: Workbench;
  analysis: Analysis;
  supplies: Supplies;
  numbers: Numbers;
  /** The function that is taken for the put of each struct, although it puts nothing. */
  presumedPuts: Map<string, Summary>;
}

/** A call, and what it leaves the caller with. */
export interface Invocation {
  steps: Step[];
  args: string[];
  /** Tests of how it went. A function with no result has none. */
  succeeded?: string;
  failed?: string;
  /** The object that it gives. */
  given?: string;
}

export const withArguments = (place: string, args: string[]): string =>
  place
    .replace(/\$(\d+)/g, (_, index: string) => `(${args[+index]})`)
    .replace(/\(&(\w+)\)->/g, '$1.')
    .replace(/\(\*\(&(\w+)\)\)|\((\w+)\)/g, '$1$2');

export class SceneBuilder {
  readonly scene: Scene = { setup: [], threads: [], end: [], leaves: [] };
  /** Each caller has its own `struct file`, or whatever else carries an object for it. */
  caller = 0;
  /** Added to the scene's number, so that a second object has a key of its own. */
  keyOffset = 0;
  private readonly shared = new Map<string, string>();
  private readonly names = new Set<string>();

  constructor(readonly planning: Planning) {}

  name(wanted: string): string {
    let name = this.planning.bench.fresh(wanted);
    for (let n = 2; this.names.has(name); n++) name = this.planning.bench.fresh(`${wanted}${n}`);
    this.names.add(name);
    return name;
  }

  thread(name: string, write: () => Step[]): void {
    this.caller++;
    const steps = write();
    if (steps.length > 0) this.scene.threads.push({ name, steps });
  }

  /** The number that is passed for integers, and stored in keys. */
  get number(): string {
    const { values } = this.planning.numbers;
    if (values.length === 1) return String(this.keyOffset);
    if (!this.shared.has('number')) {
      this.shared.set('number', this.name('number'));
      this.scene.setup.unshift(
        assign(this.shared.get('number')!, `$oneOf(${values.join(', ')})`, 'int'),
      );
    }
    return this.shared.get('number') + (this.keyOffset ? ` + ${this.keyOffset}` : '');
  }

  /** The one `struct` that all calls of the scene are given, such as the parent of its objects. */
  context(struct: string): string {
    const { analysis, supplies } = this.planning;
    if (this.shared.has(struct)) return this.shared.get(struct)!;
    if (!analysis.kinds.has(struct)) {
      const instance = supplies.define(
        `the_${tagOf(struct)}`,
        (name) => `static ${struct} ${name};`,
      );
      return this.shared.set(struct, `&${instance}`).get(struct)!;
    }
    const name = this.name(tagOf(struct));
    this.shared.set(struct, name);
    const made = this.make(struct, name, true);
    this.scene.setup.push(...made);
    this.scene.end.unshift(...this.put(struct, name));
    return name;
  }

  /** Leaves the scene, or the thread, after a failure. */
  giveUp(isInSetup: boolean): Step[] {
    return [...(isInSetup ? this.scene.end : []), RETURN];
  }

  /** Leaves a new object in `name`, made by the page's own function if it has one. */
  make(struct: string, name: string, isInSetup: boolean, creator = this.creatorOf(struct)): Step[] {
    if (!creator) return newObject(this, struct, name, isInSetup);
    // Another counted object that it only points to is given up at once, which tests that it counts it.
    const lent = creator.publishes
      ? []
      : creator.signature.params.flatMap((type) => {
          const other = pointedStruct(type)?.name;
          return other &&
            other !== struct &&
            this.planning.analysis.kinds.countOf(other) &&
            !this.shared.has(other)
            ? other
            : [];
        });
    const others = [...new Set(lent)].map((other) => [other, this.name(tagOf(other))] as const);
    const before = others.flatMap(([other, each]) => newObject(this, other, each, isInSetup));
    for (const [other, each] of others) this.shared.set(other, each);
    const { steps, failed, given } = this.invoke(creator, undefined, name);
    for (const [other] of others) this.shared.delete(other);
    return [
      ...before,
      ...steps,
      ...others.flatMap(([other, each]) => this.put(other, each)),
      ...when(failed!, ...this.giveUp(isInSetup)),
      ...(given === name ? [] : [assign(name, given!, `${struct} *`)]),
      ...(creator.publishes ? [] : this.steer(struct, name)),
    ];
  }

  creatorOf(struct: string): Summary | undefined {
    const { analysis } = this.planning;
    return analysis.find(struct, (fn) => creates(fn) && analysis.isSoFar(fn));
  }

  initializerOf(struct: string): Summary | undefined {
    const { analysis } = this.planning;
    return analysis.find(struct, (fn) => initializes(fn) && !fn.publishes && analysis.isSoFar(fn));
  }

  /** Sets those of a new object's members on which branches depend. */
  steer(struct: string, object: string): Step[] {
    const { bench, numbers } = this.planning;
    return bench.membersOf(struct).flatMap(({ name }) => {
      const values = numbers.members.get(`${struct}.${name}`) ?? [];
      if (values.length > 1) return assign(`${object}->${name}`, `$oneOf(${values.join(', ')})`);
      const isKey = numbers.keys.has(`${struct}.${name}`) && this.number !== '0';
      return isKey ? assign(`${object}->${name}`, this.number) : [];
    });
  }

  private argument(fn: Summary, type: Type, index: number, object: string | undefined): string {
    const { supplies } = this.planning;
    const passage = [fn.takes, fn.gives].find((each) => each?.index === index);
    if (passage && !passage.slot && object) return object;
    if (type.kind === 'int' || type.kind === 'bool') {
      const tests = fn.comparisons.filter(({ subject }) => subject.id === `$${index}`);
      // A large number would make a loop that it bounds too long to search.
      if (tests.some(({ boundsLoop }) => boundsLoop)) return '1';
      // The first integer may be a key, and a lookup that fails would hide the branches on a later one.
      const isLater = fn.signature.params.slice(0, index).some(({ kind }) => kind === 'int');
      const own = isLater ? [...new Set(tests.flatMap(casesOf))].slice(0, MOST_VALUES) : [];
      return own.length > 0 ? `$oneOf(${[this.number, ...own].join(', ')})` : this.number;
    }
    const to = type.kind === 'pointer' ? type.to : undefined;
    if (to && (passage || (to.kind === 'int' && to.bits > 8) || to.kind === 'bool')) {
      const wanted = `${fn.signature.names[index] ?? 'argument'}_${this.caller}`;
      const own = to.kind === 'struct' ? `${tagOf(to.name)}_${this.caller}` : wanted;
      return `&${supplies.define(own, (name) => `static ${describeType(to)} ${name};`)}`;
    }
    const struct =
      to?.kind === 'struct'
        ? to.name
        : fn.referents.find((each) => each.index === index)?.struct?.name;
    if (struct) return this.context(struct);
    if (to?.kind === 'int') return '""';
    if (to?.kind === 'void' || to?.kind === 'opaque') return 'NULL';
    throw new Untranslatable(
      `no scenario can be told from the parameters of ${fn.name}(); state one`,
      fn.definition.at,
    );
  }

  argumentsOf(fn: Summary, object?: string): string[] {
    return fn.signature.params.map((type, index) => this.argument(fn, type, index, object));
  }

  /** With a name for its `result`, the outcome of the call can be tested. */
  invoke(fn: Summary, object?: string, result?: string): Invocation {
    const args = this.argumentsOf(fn, object);
    const { returns } = fn.signature;
    const step: CallStep = call(fn.name, ...args);
    const isHandler = formatCType(fn.definition.type.returns) === 'irqreturn_t';
    const lent = fn.takes?.slot && withArguments(fn.takes.slot, args);
    const slot = fn.gives?.slot && withArguments(fn.gives.slot, args);
    const steps = [
      ...(lent && !object!.includes(lent) ? [assign(lent, object!)] : []),
      ...(isHandler ? [call('$interrupt', '2'), step, call('$interrupt', '0')] : [step]),
    ];
    const given = slot && `((${fn.struct} *)${slot})`;
    // What carries an object for a caller must not count as holding it at the end.
    for (const each of [lent, slot]) {
      const isCleared = this.scene.end.some((end) => end.kind === 'assign' && end.target === each);
      if (each && !isCleared) this.scene.end.push(assign(each, 'NULL'));
    }
    if (!result || returns.kind === 'void')
      return { steps, args, given, ...(given && { succeeded: given, failed: `!${given}` }) };
    const name = given ? this.name('result') : result;
    step.result = {
      type: fn.gives && !given ? `${fn.struct} *` : returns.kind === 'pointer' ? 'void *' : 'int',
      name,
    };
    const [succeeded, failed] =
      returns.kind === 'pointer'
        ? [`!IS_ERR_OR_NULL(${name})`, `IS_ERR_OR_NULL(${name})`]
        : succeedsIfTrue(fn)
          ? [name, `!${name}`]
          : [`${name} >= 0`, `${name} < 0`];
    return { steps, args, succeeded, failed, given: given ?? (fn.gives && name) };
  }

  /** The page's put of a `struct`, or else the release function to put it with. */
  putterOf(struct: string, isListed = false): { put?: Summary; release?: Summary } {
    const { analysis, presumedPuts } = this.planning;
    const isRelease = (fn: Summary): boolean =>
      analysis.isRelease(fn.definition) && (fn.struct ?? struct) === struct;
    const isPut = (fn: Summary): boolean =>
      fn.struct === struct &&
      puts(fn) &&
      !analysis.isCallback(fn.definition) &&
      eventsOf(fn.paths, 'publish').length === 0;
    // Of several, the one that does the least else suits any holder.
    const cost = (fn: Summary): number =>
      fn.writes.size + fn.reads.size + (fn.takes?.slot ? 100 : 0);
    const put =
      presumedPuts.get(struct) ??
      analysis.entries.filter(isPut).sort((a, b) => cost(a) - cost(b))[0] ??
      (isListed ? analysis.find(struct, (fn) => isPut(fn) && fn.unlinksLast) : undefined) ??
      analysis.find(struct, (fn) => isPut(fn) && analysis.isSoFar(fn));
    const unused =
      put && analysis.affected.includes(put) ? undefined : analysis.entries.find(isRelease);
    if (put && !unused) return { put };
    return {
      release:
        unused ??
        analysis.all.find(
          (fn) => isRelease(fn) && (analysis.used.has(fn.name) || analysis.isSoFar(fn)),
        ),
    };
  }

  /** Ends a reference in the page's own way. */
  put(struct: string, object: string, isListed = false): Step[] {
    const { put, release } = this.putterOf(struct, isListed);
    return put
      ? this.invoke(put, object).steps
      : this.planning.supplies.put(struct, object, release);
  }
}
