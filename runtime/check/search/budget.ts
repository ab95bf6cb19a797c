import type { Settings } from '../options.js';

/** The search has met a bound. */
export class Cutoff extends Error {}

/** Keeps the process within 512 MiB. */
const MAX_KNOWN_STEPS = 500_000;
const PROGRESS_INTERVAL = 200;

/** Counts the work of a search, reports it, and ends the search at its bounds. */
export class Budget {
  schedules = 0;
  states = 0;
  private readonly deadline: number;
  private nextReport = performance.now() + PROGRESS_INTERVAL;
  private ticks = 0;

  constructor(private readonly settings: Settings) {
    this.deadline = performance.now() + settings.timeout;
  }

  countState(): void {
    if (this.states >= this.settings.maxStates) {
      throw new Cutoff(`there are more than ${this.settings.maxStates} states (maxStates)`);
    }
    this.states++;
    this.tick();
  }

  tick(): void {
    if (this.ticks++ % 256 === 0) this.watchClock();
  }

  beforeReplay(knownSteps: number): void {
    if (knownSteps > MAX_KNOWN_STEPS) {
      throw new Cutoff(`the threads have more than ${MAX_KNOWN_STEPS} different histories`);
    }
    this.watchClock();
  }

  private watchClock(): void {
    const now = performance.now();
    if (now >= this.deadline) {
      throw new Cutoff(`the search took more than ${this.settings.timeout} ms (timeout)`);
    }
    if (now < this.nextReport) return;
    this.nextReport = now + PROGRESS_INTERVAL;
    this.settings.onProgress?.({ schedules: this.schedules, states: this.states });
  }
}
