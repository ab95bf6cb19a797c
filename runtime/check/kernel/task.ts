import type { Arena } from '../../kernel/arena.js';
import { rcu_read_lock, rcu_read_unlock } from '../../kernel/rcu.js';
import { View, type ViewType } from '../../kernel/view.js';
import type { ViolationKind } from '../kinds.js';
import { ENDING, NO_CELL, Op, SHARED, WORKING } from '../model/op.js';
import type { Actor } from '../play/actor.js';
import { windowOf } from '../play/arrays.js';
import { Masks } from './masks.js';

const cellOf = (view: View | null): number =>
  view ? windowOf(view.words)!.cellOf(Math.floor(view.index)) : NO_CELL;

/**
 * One thread of an example, as the kernel sees it. The primitives' C calls these methods. In a text
 * that one is given, `%` stands for the name of the object.
 */
export class Task {
  private readonly masks = new Masks();
  /** The sequence counts whose read section is open. */
  private readonly reading = new Set<number>();
  private isReader = false;
  /** @internal */
  stepDepth = 0;

  /** @internal */
  constructor(
    private readonly actor: Actor,
    private readonly arena: Arena,
    private readonly states: View,
  ) {}

  /** @internal */
  get readsMayRace(): boolean {
    return this.reading.size > 0;
  }

  at(text: string): void {
    this.actor.reach(`(kernel)  ${text}`);
  }

  /** Runs `body` as one step. A trace leaves its reads out. */
  step<T>(body: () => T): T {
    this.stepDepth++;
    try {
      return this.actor.atomically(body);
    } finally {
      this.stepDepth--;
    }
  }

  mayRace<T>(body: () => T): T {
    return this.actor.racing(body);
  }

  /** Inside a step: the step does not start while it would come here. */
  block(object: View | null, awaited: string): void {
    const isWhole = object && (object.constructor as ViewType).size > 4;
    this.actor.perform(new Op('block', cellOf(object), awaited, Number(isWhole)));
  }

  /** Waits until no other thread can go on. One that then only ends waits for the other idlers too. */
  idle(onlyEnds: boolean): void {
    this.actor.perform(new Op('idle', NO_CELL, onlyEnds ? ENDING : WORKING));
  }

  fail(kind: ViolationKind, object: View, deed: string): void {
    const isWhole = (object.constructor as ViewType).size > 4;
    this.actor.fail({ kind, cell: cellOf(object), deed, isWhole });
  }

  /** Makes the search `incomplete`. */
  giveUp(reason: string): void {
    this.actor.cutOff(reason);
  }

  /** Memory of the kernel's own, as large as the object, which outlasts it. Null has one word. */
  state(object: View | null): View {
    return new View(this.states.words, object?.index ?? 0);
  }

  acquire(lock: View, what: 'spinlock' | 'mutex', isShared = false): void {
    this.actor.acquire(cellOf(lock), what, isShared ? SHARED : 0);
  }

  release(lock: View): void {
    this.actor.release(cellOf(lock));
  }

  /** Before a wait for a spinning lock: its holder may be the thread that this one interrupted. */
  spinning(lock: View): void {
    const { level } = this.masks;
    if (level === 0) return;
    this.actor.atomically(() => {
      if (!this.actor.perform(new Op('interrupt', cellOf(lock), level))) return;
      const mask = level === 1 ? 'bottom halves' : 'interrupts';
      const deed = `spins on % for ever, having interrupted its holder, which left ${mask} on`;
      this.actor.fail({ kind: 'deadlock', cell: cellOf(lock), deed });
    });
  }

  /** Returns 1 if it was off already. With `isReadSection`, grace periods wait until all is on. */
  disable(what: string, isReadSection = false): number {
    const wasOff = this.masks.isOff(what);
    this.changeMasks(() => this.masks.disable(what));
    if (isReadSection && !this.isReader) rcu_read_lock(this.arena);
    this.isReader ||= isReadSection;
    return Number(wasOff);
  }

  enable(what: string): void {
    if (what !== 'interrupts' && !this.masks.isOff(what))
      this.actor.fail({ kind: 'bad-unlock', deed: `enables ${what}, which it has not disabled` });
    this.changeMasks(() => this.masks.enable(what));
    if (!this.isReader || this.masks.firstOff) return;
    this.isReader = false;
    rcu_read_unlock(this.arena);
  }

  /** What follows runs as a thread (0), in a bottom half (1) or in an interrupt handler (2). */
  interrupt(level: number): void {
    this.changeMasks(() => (this.masks.level = level));
  }

  level(): number {
    return this.masks.level;
  }

  mightSleep(call: string): void {
    const { actor, masks } = this;
    const sleeps = (where: string, cell?: number): never =>
      actor.fail({
        kind: 'sleep-in-atomic',
        cell,
        deed: `calls ${call}, which may sleep, ${where}`,
      });
    const lock = actor.held.findLast(({ what }) => what === 'spinlock');
    if (lock) sleeps('while it holds %', lock.cell);
    if (masks.level > 0) sleeps(masks.level === 1 ? 'in a bottom half' : 'in an interrupt handler');
    if (masks.firstOff) sleeps(`with ${masks.firstOff} disabled`);
    // A grace period that waits for its own reader is a deadlock, which the runtime reports.
    const isReading = actor.held.some(({ what }) => what === 'RCU read section');
    if (isReading && call !== 'synchronize_rcu()') sleeps('in an RCU read section');
  }

  beginReading(count: View): void {
    this.reading.add(cellOf(count));
  }

  endReading(count: View): void {
    this.reading.delete(cellOf(count));
  }

  /** @internal */
  finish(): void {
    const { actor, masks } = this;
    for (const cell of this.reading)
      actor.fail({
        kind: 'data-race',
        cell,
        deed: 'never checks whether its reads under % were torn',
      });
    if (masks.firstOff && actor.held.every(({ what }) => what === 'RCU read section'))
      actor.fail({ kind: 'lock-held', deed: `ends with ${masks.firstOff} disabled` });
  }

  private changeMasks(change: () => unknown): void {
    const before = this.masks.shutOut;
    change();
    const { shutOut } = this.masks;
    if (shutOut !== before) this.actor.perform(new Op('mask', NO_CELL, shutOut));
  }
}
