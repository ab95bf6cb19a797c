// The scenes that try one kind of object. docs/examples.md lists them.
import { eventsOf } from '../ir/effects/path.js';
import { newObject } from './new-object.js';
import type { Ownership } from './ownership.js';
import { BLOCK, call, when, type Step } from './plan.js';
import { withArguments, type SceneBuilder } from './scene-builder.js';
import type { Summary } from './summary.js';
import { addsNew, consumes, contend, dependsOn, looksUp, removes, removesFound } from './uses.js';

const READERS = 2;

export type SceneWriter = (builder: SceneBuilder) => void;

/** The functions with which one object's life begins and ends. */
interface Course {
  maker?: Summary;
  remover?: Summary;
  /** What the owner gives its reference to, if not the usual put. */
  consumer?: Summary;
}

/** What the owner does once the object is findable, ending with no reference. */
function letGo(life: Ownership, builder: SceneBuilder, object: string, course: Course): Step[] {
  const { maker, remover, consumer } = course;
  if (maker && addsNew(maker)) {
    const finder = life.finders.find(looksUp);
    if (remover && removesFound(remover)) return builder.invoke(remover).steps;
    return remover && finder
      ? life.read(builder, finder, (found) => builder.invoke(remover, found).steps)
      : [];
  }
  const removal = remover ? builder.invoke(remover, object).steps : [];
  // The container's reference can be the last only if the removal needs none of the caller's.
  if (life.containerCounts && remover && removesFound(remover) && !consumer)
    return [...life.put(builder, object), ...removal];
  // A removal that drops two references drops the caller's with the container's.
  if (life.isGivenAway || (life.containerCounts && remover && remover.balance < -1)) return removal;
  if (consumer) return [...removal, ...life.consume(builder, consumer, object)];
  // With no count, only the page's own function can know when an object is out of use.
  if (life.isCounted || builder.putterOf(life.struct).put)
    return [call('$use', object), ...removal, ...life.put(builder, object)];
  return removal;
}

/** Every operation once, and twice if the second call may go differently. */
function operateAll(life: Ownership, builder: SceneBuilder, object: string): Step[] {
  return life.operations.flatMap((fn) => {
    const isRepeated =
      (fn.defers || dependsOn(fn, fn)) && eventsOf(fn.paths, 'set-callback').length === 0;
    const again = life.operations
      .slice(0, life.operations.indexOf(fn))
      .filter((each) => dependsOn(each, fn));
    return [fn, ...(isRepeated ? [fn] : []), ...again].flatMap((each) =>
      life.operate(builder, each, object),
    );
  });
}

/** Gives a pointer that the code follows without a test its first object. */
function fillPointer(life: Ownership, builder: SceneBuilder): void {
  const needy = [...life.finders, ...life.makers, ...life.own].find(({ needsFirst }) => needsFirst);
  if (!needy || life.searcher) return;
  const { setup } = builder.scene;
  const starter = life.makers.find((fn) => addsNew(fn) && !fn.finds);
  if (starter) {
    const { steps, args } = builder.invoke(starter);
    setup.push(
      ...steps,
      ...when(`!${withArguments(starter.publishes!.place, args)}`, ...builder.giveUp(true)),
    );
    return;
  }
  const first = builder.name('first');
  const steps = [
    ...newObject(builder, life.struct, first, true),
    ...life.seed(builder, needy, first),
  ];
  setup.push(...steps);
}

/** Frees, when all is over, an object with no count that no function of the page frees. */
function freeAtEnd(
  life: Ownership,
  builder: SceneBuilder,
  object: string,
  { maker, consumer }: Course,
): boolean {
  if (maker && addsNew(maker)) return false;
  if (life.isCounted || consumer || life.isGivenAway || builder.putterOf(life.struct).put)
    return false;
  builder.scene.end.unshift(call('kfree', object));
  return true;
}

/** One object and its owner, with readers if anything can find the object. */
function lifetime(life: Ownership, course: Course, readers: number): SceneWriter {
  const { finders, seeker, struct } = life;
  const { maker } = course;
  return (builder) => {
    const { scene } = builder;
    const object = builder.name('object');
    const isKept = !!maker && addsNew(maker);
    fillPointer(life, builder);
    const isStarted =
      isKept && !maker.finds && [...finders, ...life.own].some((fn) => fn.needsFirst);
    const isOnlyFound = !maker && !life.container && finders.some((fn) => fn.publishes);
    // The block's own way of making an object findable is raced against the readers too.
    const isRaced =
      isKept ||
      (finders.length > 0 &&
        !life.searcher &&
        life.own.some((fn) => fn === maker || fn === life.adder) &&
        (life.isCounted || life.isGivenAway));
    const birth = (): Step[] => {
      if (isStarted) return [];
      const made = life.make(builder, object, !isRaced, maker);
      // An object that the container takes over is worked on while it is still the owner's.
      const early =
        life.isGivenAway && !isKept && !maker?.publishes && isRaced
          ? operateAll(life, builder, object)
          : [];
      return [...made, ...early, ...life.add(builder, object, !isRaced, maker)];
    };
    if (!isRaced && !isOnlyFound) {
      const steps = birth();
      scene.setup.push(...steps);
      freeAtEnd(life, builder, object, course);
    }
    const isOperatedByReader = isKept || isOnlyFound;
    const reader = (n: number): void =>
      builder.thread(`reader ${n + 1}`, () =>
        life.read(builder, finders[n % finders.length]!, (found) =>
          isOperatedByReader && n === 0 ? operateAll(life, builder, found) : [],
        ),
      );
    // One reader starts before the owner and the rest after, lest the order of threads hide a fault.
    if (finders.length > 0) reader(0);
    builder.thread('owner', () => {
      if (isOnlyFound)
        return course.remover && removesFound(course.remover)
          ? builder.invoke(course.remover).steps
          : [];
      const isOperated = !isKept && !(life.isGivenAway && isRaced && !maker?.publishes);
      return [
        ...(isRaced ? birth() : []),
        ...(isOperated ? operateAll(life, builder, object) : []),
        ...letGo(life, builder, object, course),
      ];
    });
    if (seeker) builder.thread('reader', () => [call(BLOCK)]);
    else if (finders.length > 0)
      for (let n = 1; n < Math.max(readers, finders.length); n++) reader(n);
    else if (life.isCounted && !isKept) {
      scene.setup.push(builder.planning.supplies.get(struct, object));
      builder.thread('second owner', () => [call('$use', object), ...life.put(builder, object)]);
    }
  };
}

/** Two objects come and go in one container: at once, or one after the other. */
function twoObjects(
  life: Ownership,
  course: Course,
  isAtOnce: boolean,
  sharesKey = false,
): SceneWriter {
  const isPointer = life.container!.type === 'pointer';
  return (builder) => {
    fillPointer(life, builder);
    const lifeOf = (n: number): Step[] => {
      const object = builder.name(`object${n}`);
      builder.keyOffset = isPointer || sharesKey || life.publisher?.dropsFound ? 0 : n - 1;
      const isInSetup = !!life.searcher;
      const birth = [
        ...life.make(builder, object, isInSetup, course.maker),
        ...life.add(builder, object, isInSetup, course.maker),
      ];
      if (isInSetup) builder.scene.setup.push(...birth);
      const ending = letGo(
        life,
        builder,
        object,
        isPointer ? { ...course, remover: undefined } : course,
      );
      builder.keyOffset = 0;
      return [...(isInSetup ? [] : birth), ...ending];
    };
    if (isAtOnce) for (const n of [1, 2]) builder.thread(`owner ${n}`, () => lifeOf(n));
    else builder.thread('owner', () => [...lifeOf(1), ...lifeOf(2)]);
    const [finder] = life.finders;
    if (finder && isAtOnce) builder.scene.end.unshift(...life.read(builder, finder));
    else if (finder) builder.thread('reader', () => life.read(builder, finder));
  };
}

/** Names an object, and gives the steps that make and publish it before any thread starts. */
function objectForSetup(
  life: Ownership,
  builder: SceneBuilder,
  course: Course,
): { object: string; birth: Step[] } {
  const object = builder.name('object');
  fillPointer(life, builder);
  const birth = [
    ...life.make(builder, object, true, course.maker),
    ...life.add(builder, object, true, course.maker),
  ];
  return { object, birth };
}

/** Two calls at once on one object, which outlives both. */
function overlap(life: Ownership, course: Course, pair: Summary[]): SceneWriter {
  return (builder) => {
    const { object, birth } = objectForSetup(life, builder, course);
    builder.scene.setup.push(...birth);
    pair.forEach((fn, index) =>
      builder.thread(`caller ${index + 1}`, () =>
        fn.takes ? life.operate(builder, fn, object) : life.read(builder, fn),
      ),
    );
    const isRemoved = pair.some(removesFound);
    if (!freeAtEnd(life, builder, object, course))
      builder.scene.end.unshift(
        ...letGo(life, builder, object, isRemoved ? { ...course, remover: undefined } : course),
      );
  };
}

/** Another holder works on the object while its owner lets go, or just after. */
function outliving(
  life: Ownership,
  course: Course,
  operation: Summary,
  isAtOnce: boolean,
): SceneWriter {
  return (builder) => {
    const { object, birth } = objectForSetup(life, builder, course);
    builder.scene.setup.push(...birth, builder.planning.supplies.get(life.struct, object));
    const holder = (): Step[] => [
      ...life.operate(builder, operation, object),
      ...life.put(builder, object),
    ];
    builder.thread('owner', () => [
      ...letGo(life, builder, object, course),
      ...(isAtOnce ? [] : holder()),
    ]);
    if (isAtOnce) builder.thread('holder', holder);
  };
}

export function pairsOf<T>(items: T[]): [T, T][] {
  return items.flatMap((a, index) => items.slice(index).map((b): [T, T] => [a, b]));
}

/** `usualPut` is the put that ends an object's life unless a scene says otherwise. */
export function scenesOf(
  life: Ownership,
  usualPut: Summary | undefined,
  hasLocks: boolean,
): SceneWriter[] {
  const { makers, removers, container, publisher, own } = life;
  const consumers = own.filter((fn) => consumes(fn) && fn !== usualPut);
  const replacer = makers.find((fn) => addsNew(fn) && fn.finds);
  const usual: Course = { maker: replacer ?? makers[0], remover: removers[0] };
  const isPlain = !life.isCounted && !usualPut;
  const variants: Course[] = [
    ...makers.filter((maker) => maker !== usual.maker).map((maker) => ({ ...usual, maker })),
    ...removers.slice(1).map((remover) => ({ ...usual, remover })),
    ...consumers.map((consumer) => ({ ...usual, consumer })),
  ];
  const scenes = [
    lifetime(life, usual, READERS),
    ...variants.map((course) => lifetime(life, course, 1)),
  ];
  if (life.seeker) return scenes;

  const isKept = !!usual.maker && addsNew(usual.maker);
  const operations = isKept ? [] : life.operations;
  for (const pair of pairsOf(operations))
    if (contend(...pair)) scenes.push(overlap(life, usual, pair));
  for (const course of life.isCounted ? [usual, ...variants] : []) {
    const last = course.consumer ?? course.remover ?? usualPut;
    for (const operation of last && !(course.maker && addsNew(course.maker)) ? operations : []) {
      if (dependsOn(operation, last!))
        scenes.push(outliving(life, course, operation, contend(operation, last!)));
    }
  }
  for (const remover of removers.filter(
    (fn) => removesFound(fn) && own.includes(fn) && fn.unlinks,
  )) {
    if (remover.isSynchronized || hasLocks) scenes.push(overlap(life, usual, [remover, remover]));
  }
  if (!container || (isPlain && !life.isGivenAway && !isKept)) return scenes;
  if (container.type !== 'pointer') {
    const isRemovedByHand = !isKept || !usual.remover || !removes(usual.remover);
    if (isRemovedByHand && (life.finders.length > 0 || hasLocks))
      scenes.push(twoObjects(life, usual, true));
    // One that looks before it adds has a path for a key that is taken.
    if (isRemovedByHand && publisher?.finds && own.includes(publisher))
      scenes.push(twoObjects(life, usual, true, true));
  } else if (publisher && own.includes(publisher)) {
    const writer = usual.maker?.publishes ? usual.maker : publisher;
    // A function that fills an empty pointer once is not meant to be called again.
    if (
      !writer.finds &&
      (removers.length > 0 ||
        writer.initializes ||
        (own.some((fn) => fn.needsFirst) && writer.signature.params.length === 0))
    )
      return scenes;
    scenes.push(twoObjects(life, usual, false));
    if (writer.isSynchronized || hasLocks) scenes.push(twoObjects(life, usual, true));
  }
  return scenes;
}
