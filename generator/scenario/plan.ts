// Decides who runs what. docs/examples.md publishes the same steps.
import { formatCType } from '../model/c-type.js';
import type { StatedScenario } from '../model/example.js';
import { Untranslatable, type Statement } from '../syntax/ast.js';
import { behaviourOf } from './behaviour.js';
import type { Cast } from './cast.js';
import type { Fragment } from './fragment.js';
import { holderOf } from './holder.js';
import type { Player, Role } from './roles.js';
import type { Workbench } from './workbench.js';

export interface Plan {
  /** Runs before any thread. The threads see its variables. */
  setUp: Statement[];
  threads: { name: string; body: Statement[] }[];
  /** The structs whose remaining references belong to code that the block does not show. */
  settled: Set<string>;
}

const READERS = 2;

class Planner {
  readonly plan: Plan = { setUp: [], threads: [], settled: new Set() };

  constructor(
    readonly bench: Workbench,
    readonly cast: Cast,
  ) {}

  setUp(lines: string[]): void {
    this.plan.setUp.push(...this.bench.statements(lines.join('\n')));
  }

  thread(name: string, lines: string[] | Statement[]): void {
    const body =
      typeof lines[0] === 'string'
        ? this.bench.statements(lines.join('\n'))
        : (lines as Statement[]);
    if (body.length > 0) this.plan.threads.push({ name, body });
  }

  /** What the owner does with its reference to `object`, ending with none. */
  private ownership(
    struct: string,
    object: string,
    entries: Player[],
    put: string,
    listed: Listing,
  ): string[] {
    const { cast, bench } = this;
    const get = (): string => bench.counting.get(`&${object}->${bench.counterOf(struct)}`);
    const lines = entries.flatMap((player): string[] => {
      const call = player.takes === undefined ? '' : cast.call(player, object);
      if (player.role === 'borrow') return [`${call};`];
      if (
        player.role === 'consume' ||
        (player.role === 'put' && player.name !== put && player.takes !== undefined)
      )
        return [get(), `${call};`];
      if (player.role !== 'get') return [];
      const isSure = formatCType(player.definition.type.returns) === 'void';
      return isSure ? [`${call};`, `${put}(${object});`] : [`if (${call})`, `${put}(${object});`];
    });
    const { remover, containerCounts, isPopped } = listed;
    const removal = remover ? [`${cast.call(remover, object)};`] : [];
    // Unless the container took a reference of its own, whoever empties it drops the owner's.
    const isGivenAway = !containerCounts && (isPopped || remover?.does('put'));
    if (isGivenAway) return [...lines, ...removal];
    const last = lines.length > 1 && lines.at(-2) === get() && !remover;
    return last
      ? lines.toSpliced(-2, 1)
      : [...lines, `$use(${object});`, ...removal, `${put}(${object});`];
  }

  /** One object of `struct`, its owner, and readers if anything can find it. */
  life(struct: string, fragment?: { body: Statement[] }): void {
    const { cast, bench, plan } = this;
    const entries = cast.entries.filter(
      (player) => player.struct === struct && player.role !== 'run',
    );
    const own = (...roles: Role[]): Player[] => entries.filter(({ role }) => roles.includes(role));
    const sofar = (role: Role): Player | undefined =>
      own(role)[0] ?? cast.find(role, struct, (p) => cast.isSoFar(p));
    const isListed =
      fragment !== undefined ||
      entries.some(
        (p) => cast.unlinks(p) || p.does('publish') || ['lookup', 'read'].includes(p.role),
      );
    const inherited =
      isListed && !fragment ? (cast.find('lookup', struct) ?? sofar('read')) : undefined;
    const finders =
      own('lookup', 'read').length > 0 ? own('lookup', 'read') : inherited ? [inherited] : [];
    const put = (): string => cast.putFor(struct, isListed);

    const producer = own('produce')[0];
    const creator = producer ?? sofar('create');
    const publisher = isListed && !creator?.does('publish') ? sofar('publish') : undefined;
    const remover = isListed
      ? (own('remove', 'retire')[0] ?? sofar('remove') ?? sofar('retire'))
      : undefined;
    const listing = {
      remover,
      containerCounts: !!(publisher ?? creator)?.does('get'),
      isPopped: finders.some((finder) => finder.does('unlink') && !finder.does('get')),
    };
    const object = bench.fresh(
      plan.setUp.length + plan.threads.length > 0 ? `object${plan.threads.length}` : 'object',
    );
    const searchers = [
      ...finders,
      ...(fragment ? [behaviourOf(fragment.body, bench)] : []),
      ...own('retire'),
    ];
    const holder = creator?.does('publish')
      ? undefined
      : searchers.map((s) => holderOf(s, struct, bench)).find(Boolean);
    const birth = [
      ...(producer
        ? [`${cast.call(producer)};`]
        : creator
          ? [
              `${struct} *${object} = ${cast.call(creator)};`,
              `if (IS_ERR_OR_NULL(${object}))`,
              'return;',
            ]
          : cast.newObject(struct, object)),
      ...(publisher ? [`${cast.call(publisher, object)};`] : holder ? [holder(object)] : []),
    ];
    const rest = producer
      ? remover?.role === 'retire'
        ? [`${cast.call(remover)};`]
        : []
      : this.ownership(struct, object, entries, put(), listing);
    // The block's own way of making an object findable is raced against the readers too.
    const isUnderTest =
      (own('create', 'produce', 'publish').length > 0 && !holder) ||
      (publisher && entries.includes(publisher));
    if (!isUnderTest) this.setUp(birth);
    this.thread('owner', isUnderTest ? [...birth, ...rest] : rest);

    const staysListed = producer
      ? !producer.does('put') || listing.containerCounts
      : listing.containerCounts || listing.isPopped;
    if (staysListed && !(remover && (!producer || remover.role === 'retire')))
      plan.settled.add(struct);
    if (fragment) return this.thread('reader', fragment.body);
    if (finders.length === 0 && !isUnderTest && !remover) {
      this.setUp([bench.counting.get(`&${object}->${bench.counterOf(struct)}`)]);
      this.thread('second owner', [`$use(${object});`, `${put()}(${object});`]);
    }
    for (let n = 0; finders.length > 0 && n < Math.max(READERS, finders.length); n++) {
      const finder = finders[n % finders.length]!;
      const found = bench.fresh('found');
      const lines =
        finder.role === 'read'
          ? [`${cast.call(finder)};`]
          : [
              `${struct} *${found} = ${cast.call(finder)};`,
              `if (!IS_ERR_OR_NULL(${found})) {`,
              `$use(${found});`,
              `${put()}(${found});`,
              '}',
            ];
      this.thread(`reader ${n + 1}`, lines);
    }
  }

  fragment({ statements, free, given, isWhole }: Fragment): void {
    const { bench, cast, plan } = this;
    const preamble = [...free].flatMap(([name, type]) =>
      given.includes(name)
        ? cast.newObject(bench.counted(type)!, name)
        : [`${formatCType(type, name)};`],
    );
    const body = [...bench.statements(preamble.join('\n')), ...statements];
    const behaviour = behaviourOf(body, bench);
    const structs = new Set(
      behaviour.nodes.flatMap((n) => (n.kind === 'declare' ? (bench.counted(n.type) ?? []) : [])),
    );
    if (!isWhole) structs.forEach((struct) => plan.settled.add(struct));
    const brings = given.length > 0 || behaviour.acts.includes('allocate');
    const sought = brings
      ? undefined
      : [...structs].find((struct) => holderOf(behaviour, struct, bench));
    if (sought) this.life(sought, { body });
    else this.thread('caller', body);
  }

  stated({ setup, threads }: StatedScenario): void {
    const parse = (code: string): Statement[] =>
      this.bench.statements(
        /^\w+$/.test(code) ? `${code}();` : /[;}]\s*$/.test(code) ? code : `${code};`,
      );
    if (setup) this.plan.setUp.push(...parse(setup));
    threads.forEach((code, index) => this.thread(`thread ${index + 1}`, parse(code)));
  }
}

interface Listing {
  remover?: Player;
  /** Publishing takes a reference for the container. */
  containerCounts: boolean;
  /** A lookup takes the object out, with the container's reference. */
  isPopped: boolean;
}

export function planScenario(bench: Workbench, cast: Cast, fragment: Fragment | undefined): Plan {
  const planner = new Planner(bench, cast);
  const { plan } = planner;
  const { example, unit } = bench.block;
  if (example.scenario) {
    planner.stated(example.scenario);
    return plan;
  }
  if (fragment) {
    planner.fragment(fragment);
    return plan;
  }
  const withRole = (role: Role): Player[] => cast.entries.filter((player) => player.role === role);
  planner.setUp(withRole('prepare').map((player) => `${cast.call(player)};`));
  const living = cast.entries.filter(
    ({ role }) => role !== 'run' && role !== 'prepare' && role !== 'callback',
  );
  const structs = new Set(
    living.flatMap(({ struct }) => struct ?? bench.countedStructs().slice(0, 1)),
  );
  if (cast.entries.length === 0) {
    const declared = unit.definitions
      .map(({ name }) => name)
      .filter((name) => bench.counterOf(name));
    (declared.length > 0 ? declared : bench.countedStructs().slice(0, 1)).forEach((struct) =>
      structs.add(struct),
    );
  }
  for (const struct of structs) planner.life(struct);
  for (const player of withRole('run')) planner.thread(player.name, [`${cast.call(player)};`]);
  if (plan.threads.length > 0 && unit.definitions.length > 0) return plan;
  throw new Untranslatable(
    'there is nothing here to run; mark the block `ignore`, or state a scenario',
    bench.at,
  );
}
