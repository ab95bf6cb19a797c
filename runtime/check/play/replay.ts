import type { Op, Value } from '../model/op.js';
import { CHILD, type Taken } from '../model/step.js';
import type { World } from '../model/world.js';
import { CheckError } from '../result.js';
import { Actor, HALT, type Director } from './actor.js';
import { callSite } from './call-site.js';
import { difference } from './errors.js';

/** A halt that is caught this often in a row has met a retry loop. */
const STUBBORN = 64;

/** Stops a thread for good, though its code may catch the exception and try again. */
export class Halter {
  halted = false;
  private attempts = 0;

  /** Throws. In a retry loop it makes up results for a while, so that the loop can be left. */
  halt(op?: Op): Value {
    this.halted = true;
    if (!op || Math.floor(this.attempts++ / STUBBORN) % 2 === 0) throw HALT;
    const guess = op.kind === 'compareExchange' ? op.a : this.attempts % 3;
    return op.bits === 64 ? BigInt(guess) : guess;
  }
}

/** Runs the scenario along one history, into the thread that the history ends in. */
export class Replay implements Director {
  protected position = 0;
  protected readonly halter = new Halter();
  private error: CheckError | undefined;

  constructor(
    protected readonly world: World,
    protected readonly history: readonly Taken[],
  ) {}

  play(scenario: () => unknown): void {
    new Actor(this.world, this).run(scenario);
    if (this.error) throw this.error;
  }

  perform(actor: Actor, op: Op): Value {
    if (this.halter.halted) return this.halter.halt(op);
    if (this.position === this.history.length) return this.beyond(actor, op);
    const { step, result } = this.history[this.position++]!;
    if (step.op.equals(op)) return result;
    const place = actor.place ?? callSite()?.place;
    return this.refuse(
      new CheckError(
        `a thread is not deterministic: after the same reads, ${difference(step.op, op)}` +
          `${place ? `, at ${place}` : ''}. It must not depend on the clock, on random numbers ` +
          'or on variables that outlive one run of the scenario',
      ),
    );
  }

  /** The result of an op that comes after the history. */
  protected beyond(_actor: Actor, op: Op): Value {
    return this.halter.halt(op);
  }

  fork(result: Value, child: () => void): void {
    if (result !== CHILD || this.halter.halted) return;
    // The child runs inside the call, so it sees its parent's variables as they are now.
    child();
    this.halter.halt();
  }

  refuse(error: CheckError): never {
    if (!this.halter.halted) this.error = error;
    this.halter.halted = true;
    throw HALT;
  }
}
