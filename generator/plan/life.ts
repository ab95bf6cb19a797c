import { formatCType } from '../spec/c-type.js';
import type { Statement } from '../c/ast.js';
import { behaviourOf } from './behaviour.js';
import type { Cast } from './cast.js';
import { holderOf, type Holder } from './holder.js';
import type { Player, Role } from './roles.js';
import { Scene } from './scene.js';
import type { Workbench } from './workbench.js';

const READERS = 2;

/** How the page's functions take one kind of object from its allocation to its release. */
export class Life {
  private readonly entries: Player[];
  /** Something can find the object without holding a reference. */
  private readonly isListed: boolean;
  private readonly finders: Player[];
  private readonly creator: Player | undefined;
  private readonly publisher: Player | undefined;
  private readonly remover: Player | undefined;
  /** Where the scenario itself must put the object, as no function of the page does. */
  private readonly holder: Holder | undefined;

  /** `seeker` is a fragment that looks the object up. */
  constructor(
    private readonly struct: string,
    private readonly bench: Workbench,
    private readonly cast: Cast,
    private readonly seeker?: Statement[],
  ) {
    this.entries = cast.entries.filter(
      (player) => player.struct === struct && player.role !== 'run',
    );
    const finds = this.own('lookup', 'read');
    this.isListed =
      !!seeker ||
      finds.length > 0 ||
      cast.replacesUnlinking(struct) ||
      this.entries.some((p) => cast.unlinks(p) || p.does('publish'));
    const inherited =
      this.isListed && !seeker && (cast.find('lookup', struct) ?? this.soFar('read'));
    this.finders = finds.length === 0 && inherited ? [inherited] : finds;
    this.creator = this.own('produce')[0] ?? this.soFar('create');
    if (!this.isListed) return;
    this.remover = this.own('remove', 'retire')[0] ?? this.soFar('remove') ?? this.soFar('retire');
    if (this.creator?.does('publish')) return;
    this.publisher = this.soFar('publish');
    if (this.publisher) return;
    const searchers = [
      ...this.finders,
      ...(seeker ? [behaviourOf(seeker, bench)] : []),
      ...this.own('retire'),
    ];
    this.holder = searchers.map((searcher) => holderOf(searcher, struct, bench)).find(Boolean);
  }

  private own(...roles: Role[]): Player[] {
    return this.entries.filter(({ role }) => roles.includes(role));
  }

  private soFar(role: Role): Player | undefined {
    return this.own(role)[0] ?? this.cast.find(role, this.struct, (p) => this.cast.isSoFar(p));
  }

  private get(object: string): string {
    return this.bench.counting.get(`&${object}->${this.bench.counterOf(this.struct)}`);
  }

  private put(object: string): string {
    return `${this.cast.putFor(this.struct, this.isListed)}(${object});`;
  }

  /** Publishing takes a reference for the container. */
  private get containerCounts(): boolean {
    const adder = this.publisher ?? this.creator;
    return !!adder?.does('publish') && adder.does('get');
  }

  /** A lookup takes the object out, and with it the container's reference. */
  private get isPopped(): boolean {
    return this.finders.some((finder) => finder.does('unlink') && !finder.does('get'));
  }

  /** Wraps a call of `player` in the lives of the other objects that it takes, such as a parent. */
  private withOthers(player: Player, object: string, use: (call: string) => string[]): string[] {
    const { cast, bench } = this;
    const others = player.definition.type.params.flatMap(({ type }, index) => {
      const struct = index === player.takes ? undefined : bench.counted(type);
      return struct ? [{ struct, name: `${object}_${player.name}_${index}` }] : [];
    });
    return [
      ...others.flatMap(({ struct, name }) => cast.newObject(struct, name)),
      ...use(
        cast.call(
          player,
          object,
          others.map(({ name }) => name),
        ),
      ),
      ...others.map(({ struct, name }) => `${cast.putFor(struct)}(${name});`),
    ];
  }

  /** Leaves a new object in the variable `object`, where lookups can find it. */
  private birth(object: string): string[] {
    const { cast, creator, publisher, holder, struct } = this;
    if (creator?.role === 'produce') return [`${cast.call(creator)};`];
    const made = creator
      ? [
          ...this.withOthers(creator, object, (call) => [`${struct} *${object} = ${call};`]),
          `if (IS_ERR_OR_NULL(${object}))`,
          'return;',
        ]
      : cast.newObject(struct, object);
    const ready = creator?.does('publish') ? made : [...made, ...cast.steer(struct, object)];
    if (!publisher) return holder ? [...ready, holder.insert(object)] : ready;
    const call = cast.call(publisher, object);
    const mayFail = formatCType(publisher.definition.type.returns) === 'int';
    return [
      ...ready,
      ...(mayFail ? [`if (${call} < 0) {`, this.put(object), 'return;', '}'] : [`${call};`]),
    ];
  }

  /** Calls a function that takes the object, leaving the owner with the reference that it had. */
  private lend(player: Player, object: string): string[] {
    const { returns } = player.definition.type;
    const calling = (use = (call: string): string[] => [`${call};`]): string[] =>
      this.withOthers(player, object, use);
    const given = this.bench.counted(returns);
    switch (player.role) {
      case 'borrow':
        return calling();
      case 'get':
        return calling((call) => {
          const got = `${object}_${player.name}`;
          if (given)
            return [
              `${given} *${got} = ${call};`,
              `if (!IS_ERR_OR_NULL(${got}))`,
              `${given === this.struct ? this.put(got) : `${this.cast.putFor(given)}(${got});`}`,
            ];
          return [formatCType(returns) === 'void' ? `${call};` : `if (${call})`, this.put(object)];
        });
      case 'put':
        return player === this.own('put')[0] ? [] : [this.get(object), ...calling()];
      default:
        return player.role === 'consume' ? [this.get(object), ...calling()] : [];
    }
  }

  /** Takes out an object that was put in a container by a function that does not return it. */
  private retirement(): string[] {
    const { cast, remover } = this;
    if (remover?.role === 'retire') return [`${cast.call(remover)};`];
    const lookup = this.finders.find(({ role }) => role === 'lookup');
    return remover && lookup
      ? this.reading(lookup, (found) => [`${cast.call(remover, found)};`])
      : [];
  }

  /** What the owner does with its reference, ending with none. */
  private ownership(object: string): string[] {
    const { cast, remover } = this;
    if (this.creator?.role === 'produce') return this.retirement();
    // A function that hands the object off is given the last reference, which is when it can hurt.
    const heir = remover || this.isPopped ? undefined : this.own('consume').at(-1);
    const loans = this.entries
      .filter((player) => player !== heir)
      .flatMap((player) => this.lend(player, object));
    if (heir) return [...loans, `${cast.call(heir, object)};`];
    const removal = remover ? [`${cast.call(remover, object)};`] : [];
    // Unless the container took a reference of its own, whoever empties it drops the owner's.
    const isGivenAway = !this.containerCounts && (this.isPopped || remover?.does('put'));
    return isGivenAway
      ? [...loans, ...removal]
      : [...loans, `$use(${object});`, ...removal, this.put(object)];
  }

  private reading(finder: Player, use: (found: string) => string[] = () => []): string[] {
    const call = this.cast.call(finder);
    if (finder.role === 'read') return [`${call};`];
    const found = this.bench.fresh('found');
    return [
      `${this.struct} *${found} = ${call};`,
      `if (!IS_ERR_OR_NULL(${found})) {`,
      `$found(${found});`,
      ...use(found),
      this.put(found),
      '}',
    ];
  }

  /** Whether the container still holds a reference when all is done. */
  private get staysListed(): boolean {
    const { creator, remover } = this;
    if (creator?.role !== 'produce') return !remover && (this.containerCounts || this.isPopped);
    return this.retirement().length === 0 && (this.containerCounts || !creator.does('put'));
  }

  /** Adds one object and its owner to `scene`, with readers if anything can find the object. */
  stage(scene: Scene): void {
    const { finders, seeker } = this;
    const object = this.bench.fresh(
      scene.threads.length > 0 ? `object${scene.threads.length}` : 'object',
    );
    // The block's own way of making an object findable is raced against the readers too.
    const isMadeHere = this.own('create', 'publish').length > 0 && finders.length > 0;
    const racesBirth = this.creator?.role === 'produce' || (isMadeHere && !this.holder);
    if (!racesBirth) scene.open(this.birth(object));
    const reader = (n: number): void =>
      scene.thread(`reader ${n + 1}`, this.reading(finders[n % finders.length]!));
    // One reader starts before the owner and the rest after, lest the order of threads hide a fault.
    if (finders.length > 0) reader(0);
    scene.thread('owner', [...(racesBirth ? this.birth(object) : []), ...this.ownership(object)]);
    if (this.staysListed) scene.settled.add(this.struct);
    if (seeker) scene.threads.push({ name: 'reader', body: seeker });
    else if (finders.length > 0) {
      scene.seeks ||= finders.some(({ role }) => role === 'lookup');
      for (let n = 1; n < Math.max(READERS, finders.length); n++) reader(n);
    } else if (this.creator?.role !== 'produce') {
      scene.open([this.get(object)]);
      scene.thread('second owner', [`$use(${object});`, this.put(object)]);
    }
  }

  /** Two neighbours on a list come and go at once, which one object alone cannot show. */
  neighbours(): Scene | undefined {
    const [finder] = this.finders;
    const { creator, publisher, holder, remover } = this;
    const isLinked =
      holder?.isList ??
      (publisher ?? creator)?.nodes.some(
        (n) => n.kind === 'call' && n.callee.startsWith('list_add'),
      );
    if (!finder || !isLinked || this.staysListed || this.isPopped) return undefined;
    if (creator?.role === 'produce' || remover?.role === 'retire') return undefined;
    const scene = new Scene(this.bench);
    for (const n of [1, 2]) {
      const object = this.bench.fresh(`object${n}`);
      if (holder) scene.open(this.birth(object));
      scene.thread(`owner ${n}`, [
        ...(holder ? [] : this.birth(object)),
        ...this.ownership(object),
      ]);
    }
    scene.end(this.reading(finder));
    return scene;
  }
}
