// Who makes, finds, holds and drops one kind of object, and the steps of each.
import { eventsOf } from '../ir/effects/path.js';
import { sameType } from '../ir/type.js';
import { insertion, newObject } from './new-object.js';
import type { Container } from './objects.js';
import { call, when, type Step } from './plan.js';
import { withArguments, type Planning, type SceneBuilder } from './scene-builder.js';
import type { Summary } from './summary.js';
import {
  adds,
  addsNew,
  consumes,
  creates,
  gets,
  initializes,
  looksUp,
  operates,
  puts,
  removes,
  removesFound,
  visits,
} from './uses.js';

export class Ownership {
  /** The block's entries that are about this struct. */
  readonly own: Summary[];
  readonly isCounted: boolean;
  /** Something can find the object without holding a reference. */
  readonly isListed: boolean;
  readonly finders: Summary[];
  /** Each makes an object, and gives it to the caller or to a container. */
  readonly makers: Summary[];
  readonly adder: Summary | undefined;
  readonly removers: Summary[];
  /** The function whose container the scenario must fill itself. */
  readonly searcher: Summary | undefined;

  /** `seeker` is a block of bare statements that looks the object up. */
  constructor(
    readonly struct: string,
    private readonly planning: Planning,
    readonly seeker?: Summary,
  ) {
    const { analysis, bench } = planning;
    this.own = analysis.entries.filter(
      (fn) => fn.struct === struct && !analysis.isCallback(fn.definition),
    );
    this.isCounted = !!analysis.kinds.countOf(struct);
    const soFar = (suits: (fn: Summary) => boolean): Summary[] => {
      const own = this.own.filter(suits);
      const earlier = analysis.find(struct, (fn) => suits(fn) && analysis.isSoFar(fn));
      return own.length > 0 || !earlier ? own : [earlier];
    };
    // With no count, what a lookup gives is safe only under a lock, which may be its caller's.
    const isFinder = (fn: Summary): boolean =>
      visits(fn) ||
      (looksUp(fn) &&
        (this.isCounted || fn.isSynchronized || eventsOf(fn.paths, 'read-section').length > 0));
    const unlinks = (fn: Summary): boolean =>
      fn.struct === struct && (fn.unlinks || fn.unlinksLast);
    // A block that forgets to unlink is still about a listed object if what it replaces did unlink.
    const wasListed =
      analysis.replaced.some(unlinks) &&
      !bench.block.unit.definitions.some(({ name }) => name === struct);
    this.isListed =
      !!seeker ||
      wasListed ||
      analysis.entries.some(unlinks) ||
      this.own.some((fn) => isFinder(fn) || fn.publishes);
    const inherited =
      this.isListed &&
      !seeker &&
      (analysis.find(struct, (fn) => looksUp(fn) && isFinder(fn)) ?? soFar(visits)[0]);
    this.finders = this.own.some(isFinder) || !inherited ? this.own.filter(isFinder) : [inherited];
    this.makers = soFar((fn) => creates(fn) || (addsNew(fn) && this.isListed));
    this.removers = this.isListed ? soFar((fn) => removes(fn) || removesFound(fn)) : [];
    const isAdded = this.makers.some(({ publishes }) => publishes);
    this.adder = this.isListed ? (isAdded ? this.own.find(adds) : soFar(adds)[0]) : undefined;
    const searchers = [...this.finders, ...(seeker ? [seeker] : []), ...this.removers];
    const findsOrMakes = (fn: Summary): boolean => looksUp(fn) && !!fn.publishes;
    this.searcher =
      isAdded || this.adder || this.finders.some(findsOrMakes)
        ? undefined
        : searchers.find(({ finds }) => finds);
  }

  get publisher(): Summary | undefined {
    return this.adder ?? this.makers.find(({ publishes }) => publishes);
  }

  get container(): Container | undefined {
    return this.publisher?.publishes ?? this.searcher?.finds;
  }

  /** Adding takes a reference for the container. */
  get containerCounts(): boolean {
    return (this.publisher?.balance ?? 0) > 0;
  }

  /** A lookup takes the object out, and with it the container's reference. */
  get isPopped(): boolean {
    return this.finders.some((fn) => fn.unlinks && fn.balance <= 0);
  }

  /** Whether the maker's reference becomes the container's. */
  get isGivenAway(): boolean {
    const { container, removers, publisher } = this;
    if (!container || this.containerCounts) return false;
    const isDropped =
      this.isPopped ||
      publisher?.dropsFound ||
      removers.some((fn) => fn.balance < 0 || fn.dropsFound);
    if (!this.isCounted) return !!isDropped || removers.length === 0;
    if (isDropped) return true;
    const { analysis } = this.planning;
    if (removers.length > 0 || analysis.isWeaklyHeld(this.struct)) return false;
    // A block about putting may have forgotten to unlink. Any other leaves the object in place.
    const isAboutPuts = analysis.entries.some(
      (fn) => puts(fn) || analysis.isRelease(fn.definition),
    );
    const isReturned = !!publisher && creates(publisher);
    return (
      container.type === 'pointer' ||
      !(isAboutPuts || isReturned || this.planning.presumedPuts.has(this.struct))
    );
  }

  /** The entries that work on an object and leave the caller's reference alone. */
  get operations(): Summary[] {
    const presumed = this.planning.presumedPuts.get(this.struct);
    const closers = this.finders.map((fn) => this.closerOf(fn));
    return this.own
      .filter(
        (fn) =>
          operates(fn) &&
          !closers.includes(fn) &&
          !consumes(fn) &&
          !initializes(fn) &&
          fn !== presumed,
      )
      .sort((a, b) => +a.cancels - +b.cancels);
  }

  put(builder: SceneBuilder, object: string): Step[] {
    return builder.put(this.struct, object, this.isListed);
  }

  /** Fills the container in which `fn` looks. */
  seed(builder: SceneBuilder, fn: Summary, object: string): Step[] {
    const place = withArguments(fn.finds!.place, builder.argumentsOf(fn, object));
    this.planning.supplies.assume(
      'supplied',
      `${place} starts with a ${this.struct} that the scenario makes`,
    );
    return insertion(builder, fn.finds!, place, object);
  }

  /** Leaves a new object in `object`, unless `maker` keeps it to itself. */
  make(
    builder: SceneBuilder,
    object: string,
    isInSetup: boolean,
    maker: Summary | undefined,
  ): Step[] {
    if (!maker) return newObject(builder, this.struct, object, isInSetup);
    return addsNew(maker)
      ? builder.invoke(maker).steps
      : builder.make(this.struct, object, isInSetup, maker);
  }

  /** Makes an object that `maker` gave findable. */
  add(
    builder: SceneBuilder,
    object: string,
    isInSetup: boolean,
    maker: Summary | undefined,
  ): Step[] {
    if (maker?.publishes) return [];
    if (!this.adder) return this.searcher ? this.seed(builder, this.searcher, object) : [];
    const mayFail = this.adder.paths.some(
      ({ result }) => result?.kind !== 'number' || result.value !== 0,
    );
    const { steps, failed } = builder.invoke(
      this.adder,
      object,
      mayFail ? builder.name('result') : undefined,
    );
    const undo =
      this.isCounted && !this.planning.analysis.isWeaklyHeld(this.struct)
        ? this.put(builder, object)
        : [call('kfree', object)];
    return [
      ...steps,
      ...(failed
        ? when(failed, ...(this.adder.keepsOnFailure ? undo : []), ...builder.giveUp(isInSetup))
        : []),
    ];
  }

  /** Calls a function that takes the object, and leaves the caller with the references that it had. */
  operate(builder: SceneBuilder, fn: Summary, object: string): Step[] {
    if (!gets(fn, this.planning.analysis.all)) return builder.invoke(fn, object).steps;
    const { steps, succeeded } = builder.invoke(fn, object, builder.name('result'));
    const undoer = this.closerOf(fn);
    const put = undoer ? builder.invoke(undoer, object).steps : this.put(builder, object);
    return [...steps, ...(succeeded ? when(succeeded, ...put) : put)];
  }

  /** Gives the caller's reference to `fn`. */
  consume(builder: SceneBuilder, fn: Summary, object: string): Step[] {
    if (fn.handsOff)
      this.planning.supplies.assume('ownership', `${fn.name}() takes over its caller's reference`);
    const { steps, failed } = builder.invoke(
      fn,
      object,
      fn.keepsOnFailure ? builder.name('result') : undefined,
    );
    return [...steps, ...(failed ? when(failed, ...this.put(builder, object)) : [])];
  }

  /** The function that undoes `opener`, if it is not the usual put. */
  private closerOf(opener: Summary): Summary | undefined {
    if (!opener.gives?.slot)
      return this.own.find(
        (fn) => puts(fn) && [...fn.writes].some((member) => opener.writes.has(member)),
      );
    // One that forgets its put is still known by having the opener's parameters.
    const takers = this.own.filter((fn) => fn.takes?.slot);
    return takers.find(consumes) ?? takers.find((fn) => sameType(fn.signature, opener.signature));
  }

  /** Looks an object up, uses it, and lets go of it. */
  read(builder: SceneBuilder, finder: Summary, use: (found: string) => Step[] = () => []): Step[] {
    if (!looksUp(finder)) return builder.invoke(finder).steps;
    const { steps, succeeded, given } = builder.invoke(finder, undefined, builder.name('found'));
    const closer = this.closerOf(finder);
    const users = this.operations.filter((fn) => fn.takes!.slot && fn.writes.size === 0);
    const used = [
      call('$found', given!),
      ...users.flatMap((fn) => this.operate(builder, fn, given!)),
      ...use(given!),
    ];
    const put = closer
      ? builder.invoke(closer, given).steps
      : this.isCounted || finder.unlinks
        ? this.put(builder, given!)
        : [];
    return [...steps, ...when(succeeded!, ...used, ...put)];
  }
}
