// What a plan supplies where the page has nothing: instances, and the steps on a count.
import { Untranslatable } from '../c/ast.js';
import { eventsOf, spell, type Address } from '../ir/effects/path.js';
import type { Analysis } from './analysis.js';
import type { Count } from './objects.js';
import { assign, call, stepsText, when, type Assumption, type Step } from './plan.js';
import type { Summary } from './summary.js';
import type { Workbench } from './workbench.js';

export const tagOf = (struct: string): string => struct.replace(/^\w+ /, '').replace(/\W+/g, '_');

export class Supplies {
  readonly definitions: string[] = [];
  readonly assumptions: Assumption[] = [];
  private readonly names = new Map<string, string>();

  constructor(
    private readonly bench: Workbench,
    private readonly analysis: Analysis,
  ) {}

  assume(about: Assumption['about'], text: string): void {
    if (!this.assumptions.some((each) => each.text === text))
      this.assumptions.push({ about, text });
  }

  /** The name of a definition, which is written on first use. */
  define(wanted: string, code: (name: string) => string): string {
    if (!this.names.has(wanted)) {
      const name = this.bench.fresh(wanted);
      this.names.set(wanted, name);
      this.definitions.push(code(name));
    }
    return this.names.get(wanted)!;
  }

  private count(struct: string, object: string): [Count['style'], string] {
    const { path, style } = this.analysis.kinds.countOf(struct)!;
    return [style, `${object}->${path}`];
  }

  init(struct: string, object: string): Step {
    const [style, count] = this.count(struct, object);
    if (style === 'documented') return this.bench.counting.init(`&${count}`);
    return style === 'plain' ? assign(count, '1') : call(`${style}_set`, `&${count}`, '1');
  }

  /** A plain count is changed with no lock, so this must come before any thread starts. */
  get(struct: string, object: string): Step {
    const [style, count] = this.count(struct, object);
    if (style === 'documented') return this.bench.counting.get(`&${count}`);
    return style === 'plain' ? assign(count, `${count} + 1`) : call(`${style}_inc`, `&${count}`);
  }

  /** A put with `release`, under the lock that the page holds for such a put. */
  private putWith(struct: string, object: string, release: Summary): Step[] {
    const { counting } = this.bench;
    const counter = `&${this.count(struct, object)[1]}`;
    for (const { events } of this.analysis.all.flatMap(({ paths }) => paths)) {
      const put = eventsOf([{ events }], 'count').find(
        (event) => event.call?.callback === release.name,
      );
      if (!put) continue;
      const placeOf = (lock: Address): string | undefined => {
        const place = spell(lock).replace(`${put.at.base.id}->`, () => `${object}->`);
        return lock.base.origin === 'statics' || place.startsWith(`${object}->`)
          ? `&${place}`
          : undefined;
      };
      const lock = put.call!.lock && placeOf(put.call!.lock);
      if (lock) return [counting.call(put.call!.name, { counter, callback: release.name, lock })];
      const index = events.indexOf(put);
      const taken = eventsOf([{ events: events.slice(0, index) }], 'lock', 'unlock').at(-1);
      const dropped = eventsOf([{ events: events.slice(index) }], 'unlock')[0];
      const held = taken?.kind === 'lock' && dropped && placeOf(taken.at);
      if (!held || !release.unlinks || release.locks.size > 0) break;
      return [call(taken.by, held), counting.put(counter, release.name), call(dropped.by, held)];
    }
    return [counting.put(counter, release.name)];
  }

  /** Ends one reference, or the life of an object with no count, where the page has no put. */
  put(struct: string, object: string, release?: Summary): Step[] {
    if (!this.analysis.kinds.countOf(struct)) return [call('kfree', object)];
    if (release) return this.putWith(struct, object, release);
    const { counting } = this.bench;
    const [style, count] = this.count(struct, object);
    this.assume('supplied', `the last reference to a ${struct} does no more than free it`);
    if (style === 'plain')
      throw new Untranslatable(
        `no function drops a reference to a ${struct}; state a scenario`,
        this.bench.at,
      );
    if (style !== 'documented')
      return when(call(`${style}_dec_and_test`, `&${count}`), call('kfree', object));
    const container = `container_of(counter, ${struct}, ${this.bench.counterOf(struct)})`;
    const free = this.define(
      `free_${tagOf(struct)}`,
      (name) => `static void ${name}(${counting.counterType} *counter) { kfree(${container}); }`,
    );
    return [counting.put(`&${count}`, free)];
  }

  /** A function of one `struct`, called `object`, that runs these steps. */
  functionOf(wanted: string, struct: string, steps: Step[]): string {
    return this.define(
      wanted,
      (name) => `static void ${name}(${struct} *object) { ${stepsText(steps)} }`,
    );
  }
}
