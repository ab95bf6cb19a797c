import type { Fault, Op, Value } from '../model/op.js';
import { CHILD, type Taken } from '../model/step.js';
import type { Slot, World } from '../model/world.js';
import type { Actor } from '../play/actor.js';
import { callSite, callSiteIn, type CallSite } from '../play/call-site.js';
import { Replay } from '../play/replay.js';

/** One op of the run that is being explained. */
export interface Event extends Taken {
  readonly slot: Slot;
  /** The text given to `at`, or else the user's file and line. */
  place?: string;
  /** The library function that made the access; nothing if the user's code did. */
  callee?: string;
  /** It is part of a step of a kernel primitive. */
  isInStep?: boolean;
}

/** Beyond this many ops of a thread, only its last ones are looked up: a stack is slow to get. */
const MOST = 3000;

class Locator extends Replay {
  private readonly sites = new Map<string, CallSite | undefined>();

  constructor(
    world: World,
    ancestry: readonly Taken[],
    private readonly events: Event[],
  ) {
    super(world, [...ancestry, ...events]);
  }

  override perform(actor: Actor, op: Op): Value {
    const left = this.history.length - this.position;
    const event = this.halter.halted ? undefined : this.events[this.events.length - left];
    if (event) event.isInStep = !!actor.task?.stepDepth;
    if (event && left <= MOST) {
      const thrown = op.kind === 'fail' ? (op.detail as Fault).error : undefined;
      const site = thrown instanceof Error ? callSiteIn(thrown.stack) : callSite(this.sites);
      event.place = actor.place ?? site?.place;
      event.callee = site ? site.callee : '';
    } else if (event) event.callee = '';
    const result = super.perform(actor, op);
    return event && left === 1 ? this.halter.halt() : result;
  }
}

/** Runs each thread once more to learn where in its code the events happened. */
export function locate(world: World, scenario: () => unknown, events: Event[]): void {
  const ancestries = new Map<number, Taken[]>();
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 64;
  try {
    for (const slot of new Set(events.map((event) => event.slot))) {
      const ancestry = ancestries.get(slot.id) ?? [];
      const own = events.filter((event) => event.slot === slot);
      own.forEach(({ step }, index) => {
        if (step.op.kind !== 'spawn') return;
        const way = [...ancestry, ...own.slice(0, index), { step, result: CHILD }];
        ancestries.set(step.op.a as number, way);
      });
      new Locator(world, ancestry, own).play(scenario);
    }
  } finally {
    Error.stackTraceLimit = limit;
  }
}
