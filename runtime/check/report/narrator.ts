import { RcuHead } from '../../kernel/rcu.js';
import { readBits } from '../model/access.js';
import { HOLDER } from '../model/memory.js';
import type { Block } from '../model/objects.js';
import { NO_CELL, type Op } from '../model/op.js';
import { Phase, type World } from '../model/world.js';
import { FIRST_THREAD } from '../play/actor.js';
import type { Event } from './locate.js';
import { Names } from './names.js';

/** Says in words what each op of one run did. It must be shown them in order, as they happen. */
export class Narrator {
  readonly names: Names;
  readonly allocations = new Map<Block, Event>();
  readonly frees = new Map<Block, Event>();
  private readonly acquisitions = new Map<number, Event>();
  private readonly threads = new Map([[FIRST_THREAD, 'main']]);
  private readonly locks: Set<number>;

  constructor(
    private readonly world: World,
    events: readonly Event[],
  ) {
    this.names = new Names(world);
    const taken = events.filter(({ step }) => step.op.kind === 'acquire');
    for (const { step, callee } of events) {
      const field = /\.[gs]et \[as (.+)\]$/.exec(callee ?? '')?.[1];
      if (field) world.objects.fields.set(step.op.cell, field);
    }
    this.locks = new Set(taken.map(({ step }) => step.op.cell));
  }

  thread(id: number): string {
    return this.threads.get(id)!;
  }

  /** Who did it and where, for a message. */
  credit(event: Event): string {
    return this.thread(event.slot.id) + this.where(event);
  }

  where({ place }: Event): string {
    return place ? ` at ${place.split(/\s{2,}/)[0]}` : '';
  }

  /** Where the lock at `cell` was last taken, for a message. */
  since(cell: number): string {
    const taken = this.acquisitions.get(cell);
    return taken?.place ? ` (locked${this.where(taken)})` : '';
  }

  /** What an op that cannot go on is waiting for. */
  awaited({ kind, a, ...op }: Pick<Op, 'kind' | 'a' | 'b' | 'cell' | 'lock'>): string {
    if (kind === 'join') return `waits for ${this.thread(a as number)} to end`;
    if (op.cell === NO_CELL) return `waits for ${(kind === 'block' && a) || 'a condition'}`;
    const cell = op.lock === NO_CELL ? op.cell : op.lock;
    const { name } = this.names.ofCell(cell, kind === 'block' && op.b === 1);
    const holder = this.world.store.peek(cell + HOLDER);
    if (holder !== 0) return `waits for ${name}, which ${this.thread(holder)} holds`;
    if (kind === 'block') return `waits for ${String(a).replace('%', () => name)}`;
    const reader = this.acquisitions.get(cell);
    if (reader?.step.op.a === 'RCU read section') {
      return `waits for ${this.thread(reader.slot.id)} to leave its RCU read section`;
    }
    return kind === 'wake' ? `sleeps on ${name}` : `waits for ${name} to change`;
  }

  /** `mark` is where the op's changes start in the store's log. Nothing if it does not matter. */
  tell(event: Event, mark: number): string | undefined {
    const { op } = event.step;
    const { result } = event;
    const name = (whole = false): string => this.names.ofCell(op.cell, whole).name;
    switch (op.kind) {
      case 'allocate':
        this.allocations.set(this.names.blockAt(op.cell)!, event);
        return `allocates ${this.names.christen(this.names.blockAt(op.cell)!)}`;
      case 'free':
        this.frees.set(this.names.blockAt(op.cell)!, event);
        return `frees ${name(true)}`;
      case 'touch':
        return event.isInStep ? undefined : `uses ${name(true)}`;
      case 'container':
        return result ? undefined : `container_of: &${name(true)} is in no ${op.b}`;
      case 'acquire':
        this.acquisitions.set(op.cell, event);
        return op.a === 'RCU read section' ? 'enters an RCU read section' : `locks ${name()}`;
      case 'release':
        return op.a === 'RCU read section' ? 'leaves the RCU read section' : `unlocks ${name()}`;
      case 'spawn':
        return this.spawned(op);
      case 'join':
        return `joins ${this.thread(op.a as number)}`;
      case 'choose': {
        const label = String(op.b).slice(1);
        if (String(op.b).startsWith('?')) return result ? `${label} fails` : undefined;
        return `chooses ${label ? `${label} = ` : ''}${result}`;
      }
      case 'mortal':
        return result ? 'dies' : undefined;
      case 'wait':
        if (result) return this.awaited({ ...op, kind: 'wake' });
        return undefined;
      case 'wake':
        return result || op.lock !== NO_CELL ? undefined : `times out on ${name()}`;
      case 'notify':
        return this.isPlumbing(event) ? undefined : `notifies ${name()}, waking ${result}`;
      case 'mask':
      case 'interrupt':
      case 'idle':
      case 'arena':
      case 'spin':
      case 'live':
      case 'quiesce':
      case 'outcome':
      case 'end':
        return undefined;
      default:
        return this.isPlumbing(event) ? undefined : this.accessed(event, mark);
    }
  }

  private spawned({ a, b }: Op): string | undefined {
    const taken = new Set(this.threads.values());
    let name = String(b);
    for (let number = 2; taken.has(name); number++) name = `${b} ${number}`;
    this.threads.set(a as number, name);
    return this.world.slot(a as number).phase === Phase.Main ? `starts ${name}` : undefined;
  }

  /** The library at work on a lock word or on words of its own. */
  private isPlumbing({ callee, isInStep, step: { op } }: Event): boolean {
    if (isInStep && op.kind === 'load') return true;
    if (callee === undefined) return false;
    return this.locks.has(op.cell) || this.names.ofCell(op.cell).type === undefined;
  }

  private retired({ cell }: Op): string | undefined {
    const block = this.names.blockAt(cell);
    return block && `leaves ${this.names.ofBlock(block)} to be freed after a grace period`;
  }

  private accessed({ step: { op }, result, callee }: Event, mark: number): string | undefined {
    const { store } = this.world;
    const { type } = this.names.ofCell(op.cell);
    if (type === RcuHead && callee !== undefined)
      return op.kind === 'store' ? this.retired(op) : undefined;
    const name = this.names.ofCell(op.cell).name + (op.shift ? ` (byte ${op.shift / 8})` : '');
    const show = (value: unknown): string =>
      op.bits === 32 ? this.names.value(op.cell, value as number) : String(value);
    const now = show(readBits(store, op));
    const changed = store.top > mark;
    if (op.kind !== 'store')
      return changed ? `${name} ${show(result)} → ${now}` : `reads ${name} = ${now}`;
    return changed || callee === undefined ? `sets ${name} = ${now}` : undefined;
  }
}
