// Chooses the functions that a scenario calls, and writes the C that calls them.
import { Untranslatable } from '../c/ast.js';
import { writeRelease } from './gaps.js';
import { instanceOf } from './holder.js';
import { numbersIn, type Numbers } from './numbers.js';
import { playerOf, type Player, type Role } from './roles.js';
import type { Workbench } from './workbench.js';

const NUMBER = 'number$';

export class Cast {
  /** The functions that the block defines or changes, and that no other such function calls. */
  readonly entries: Player[];
  /** All the page's functions: those so far, the latest first, and then those of later blocks. */
  private readonly everyone: Player[];
  private readonly affected: Player[];
  private readonly numbers: Numbers;
  private readonly written = new Map<string, string>();

  /** `used` are the functions that the block's bare statements reach. */
  constructor(
    private readonly bench: Workbench,
    private readonly used: Set<string>,
  ) {
    const { unit, visible, later } = bench.block;
    const players = (names: string[]): Player[] =>
      names.flatMap((name) => bench.pageFunction(name) ?? []).map((fn) => playerOf(fn, bench));
    const sofar = players([...visible.keys()]);
    const own = new Set(
      unit.definitions.flatMap((d) => (d.kind === 'function' && d.body ? d.name : [])),
    );
    this.everyone = [...sofar.toReversed(), ...players([...later.keys()])];
    this.affected = sofar.filter(
      ({ name, reach }) => own.has(name) || [...reach].some((callee) => own.has(callee)),
    );
    this.entries = this.affected.filter(
      ({ name }) =>
        !used.has(name) &&
        !this.affected.some((other) => other.name !== name && other.reach.has(name)),
    );
    this.presumePut();
    this.numbers = numbersIn(
      used.size > 0 || unit.statements.length > 0 ? [] : this.entries,
      this.everyone,
      bench,
    );
  }

  /**
   * A block whose one taker of objects forgets to put would look like a block with no put. So a
   * taker that does nothing to the count is held to be the put where the block has no other.
   */
  private presumePut(): void {
    const { entries } = this;
    const taker = entries.findLast(
      (p) =>
        (p.role === 'borrow' && p.acts.length === 0) || (p.role === 'remove' && !p.does('put')),
    );
    if (!taker || this.affected.some((p) => p.role === 'put' && p.struct === taker.struct)) return;
    const wasPut = this.predecessor(taker.name)?.role === 'put';
    const hasNoOther =
      entries.some(({ role }) => role === 'lookup' || role === 'create') &&
      !this.find('put', taker.struct);
    if (wasPut || hasNoOther || entries.some(({ role }) => role === 'release')) taker.role = 'put';
  }

  /** The function of this name as an earlier block had it. */
  private predecessor(name: string): Player | undefined {
    const { bench } = this;
    const before = bench.block.earlier
      .flatMap(({ definitions }) => definitions)
      .findLast((d) => d.name === name);
    return before?.kind === 'function' && before.body ? playerOf(before, bench) : undefined;
  }

  /** A block that forgets to unlink is still about a listed object if what it replaces did unlink. */
  replacesUnlinking(struct: string): boolean {
    const names = this.bench.block.unit.definitions.map(({ name }) => name);
    const replaced = names.flatMap((name) => this.predecessor(name) ?? []);
    return !names.includes(struct) && replaced.some((p) => p.struct === struct && p.does('unlink'));
  }

  /** The function for a role: one of this block, else the latest before it, else the next after. */
  find(
    role: Role,
    struct: string | undefined,
    suits: (player: Player) => boolean = () => true,
  ): Player | undefined {
    const able = this.everyone.filter((p) => p.role === role && p.struct === struct && suits(p));
    // A helper that another of its role calls may rely on that one's lock.
    const outermost = able.filter(
      ({ name }) => !able.some((other) => other.name !== name && other.reach.has(name)),
    );
    return outermost.find((player) => this.affected.includes(player)) ?? outermost[0];
  }

  isSoFar({ name }: Player): boolean {
    return this.bench.block.visible.has(name);
  }

  /** Whether `player`, or a function that it passes on, takes objects out of a container. */
  unlinks = (player: Player): boolean =>
    player.does('unlink') ||
    this.everyone.some((p) => player.reach.has(p.name) && p.does('unlink'));

  private get choice(): string {
    return `$oneOf(${this.numbers.values.join(', ')})`;
  }

  /** Declares the scene's number, if the code's branches call for any but 0. */
  choiceOfNumber(): string[] {
    const { values } = this.numbers;
    return values.length > 1 ? [`int ${NUMBER} = ${this.choice};`] : [];
  }

  /** Sets those of a new object's members on which branches depend. */
  steer(struct: string, object: string): string[] {
    const { values, keys, members } = this.numbers;
    return this.bench.membersOf(struct).flatMap(({ name }) => {
      const own = members.get(name);
      if (own) return `${object}->${name} = $oneOf(${own.join(', ')});`;
      return keys.has(name) && values.length > 1 ? `${object}->${name} = ${NUMBER};` : [];
    });
  }

  /** A C call of `player`. `others` are the objects for its other counted parameters, in order. */
  call({ name, definition, takes }: Player, object?: string, others: string[] = []): string {
    const { values, params } = this.numbers;
    const spare = [...others];
    const args = definition.type.params.map(({ type, name: param = '' }, index) => {
      if (index === takes) return object;
      const target = this.bench.pointee(type);
      if (this.bench.counted(type) && spare.length > 0) return spare.shift();
      if (type.kind === 'named' && values.length > 1 && params.has(param)) return NUMBER;
      if (type.kind === 'named' || target === 'void') return '0';
      if (target === 'char') return '""';
      if (target?.match(/^struct |^spinlock_t$/) && !this.bench.counterOf(target))
        return `&${instanceOf(target, this.bench)}`;
      throw new Untranslatable(
        `no scenario can be told from the parameters of ${name}(); state one`,
        definition.at,
      );
    });
    return `${name}(${args.join(', ')})`;
  }

  private once(wanted: string, write: (name: string) => void): string {
    if (!this.written.has(wanted)) {
      this.written.set(wanted, this.bench.fresh(wanted));
      write(this.written.get(wanted)!);
    }
    return this.written.get(wanted)!;
  }

  private writePut(wanted: string, struct: string, release: () => string): string {
    const { bench } = this;
    return this.once(wanted, (name) =>
      bench.write(`static void ${name}(${struct} *object)
        {
          ${bench.counting.put(`&object->${bench.counterOf(struct)}`, release())}
        }`),
    );
  }

  /** A function of one parameter that drops a reference, and only frees at the last. */
  plainPut(struct: string): string {
    const tag = struct.replace('struct ', '');
    return this.writePut(`drop_${tag}`, struct, () =>
      this.once(`free_${tag}`, (name) => writeRelease(name, struct, this.bench)),
    );
  }

  /** A function of one parameter that drops a reference in the page's own way. */
  putFor(struct: string, isListed = false): string {
    const tag = struct.replace('struct ', '');
    const isRelease = (p: Player): boolean =>
      p.role === 'release' && (p.struct ?? struct) === struct;
    const listed = isListed ? this.find('put', struct, this.unlinks) : undefined;
    const put =
      this.entries.find((p) => p.role === 'put' && p.struct === struct) ??
      listed ??
      this.find('put', struct, (p) => this.isSoFar(p));
    const unused = put && this.affected.includes(put) ? undefined : this.entries.find(isRelease);
    if (put && !unused) {
      if (
        put.definition.type.params.length === 1 &&
        this.bench.counted(put.definition.type.params[0]!.type)
      )
        return put.name;
      return this.once(`put_${tag}`, (name) =>
        this.bench.write(
          `static void ${name}(${struct} *object)\n{\n${this.call(put, 'object').replaceAll(NUMBER, () => this.choice)};\n}`,
        ),
      );
    }
    const release =
      unused ??
      this.everyone.find((p) => isRelease(p) && (this.used.has(p.name) || this.isSoFar(p)));
    return release
      ? this.writePut(`put_${tag}`, struct, () => release.name)
      : this.plainPut(struct);
  }

  /** Statements that leave a new object, with one reference, in the variable `name`. */
  newObject(struct: string, name: string): string[] {
    const { bench } = this;
    const lists = bench
      .membersOf(struct)
      .filter(({ type }) => bench.nameOf(type) === 'struct list_head');
    const works = bench
      .membersOf(struct)
      .filter(({ type }) => bench.nameOf(type) === 'struct work_struct');
    const handler = [...bench.block.visible.keys()].findLast((each) => {
      const params = bench.pageFunction(each)?.type.params;
      return params?.length === 1 && bench.pointee(params[0]!.type) === 'struct work_struct';
    });
    return [
      `${struct} *${name} = $allocate(${struct});`,
      ...(handler ? works.map((work) => `INIT_WORK(&${name}->${work.name}, ${handler});`) : []),
      ...lists.map((list) => `INIT_LIST_HEAD(&${name}->${list.name});`),
      bench.counting.init(`&${name}->${bench.counterOf(struct)}`),
    ];
  }
}
