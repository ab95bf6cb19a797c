// What happens when a count reaches zero. Objects wait on a stack in the slot and are released in a
// loop, so a long chain needs no recursion, and recovery can carry on where a dead thread stopped.
// Each step is marked as done before it is taken: a death can skip one, but never repeats one.
import { kref_put } from '../../generated/kref.js';
import { blockAround, Tag, taggedBlock } from '../kernel/alloc/blocks.js';
import { Unfinished, type Lease } from '../kernel/alloc/lease.js';
import { HEADER } from '../kernel/alloc/size-classes.js';
import { push, sweep } from '../kernel/alloc/swept-list.js';
import { requireStack } from '../kernel/stack.js';
import type { Binding } from './bindings.js';
import { throwAll } from './hook-errors.js';
import type { Session } from './session.js';
import { Anchor, anchorIn } from './shared/anchor.js';
import { krefOf } from './shared/blocks.js';
import { Descriptor } from './shared/directory.js';
import { Client } from './shared/slot.js';
import { unlinkAll } from './shared/table-entries.js';
import { close, newOwner } from './value.js';

/** The work follows `kref_put`'s result, where the block's type is at hand with no closure. */
function releaseOnReturn(): void {}

export class Releaser {
  /** True while objects are being released. What a hook drops meanwhile waits its turn. */
  busy = false;
  private errors: unknown[] | undefined = undefined;
  private readonly words: Int32Array;
  private readonly lease: Lease;

  /**
   * `client` is where the stack is: in the session's own slot, or in a dead thread's. What hooks
   * throw goes to `collected` if that is given, and is otherwise thrown.
   */
  constructor(
    private readonly session: Session,
    private readonly client: number,
    private readonly collected?: unknown[],
  ) {
    this.lease = session.lease;
    this.words = session.lease.layout.words;
  }

  /** Drops a reference to an object or an anchor. `binding` is the object's, if it is at hand. */
  put(block: number, binding?: Binding): void {
    const { words } = this;
    if (kref_put(krefOf(words, block), releaseOnReturn) === 0) return;
    if (binding !== undefined && words[block] === binding.plainTag) return this.free(block);
    this.enqueue(block);
    this.drain(block, binding);
  }

  /** Ends an object that has nothing left to release, and that no other thread can reach. */
  free(block: number): void {
    this.lease.free(block);
    // Counted last, so that an object which a death or an exception leaks here still counts as live.
    this.words[this.client + Client.Released]!++;
  }

  /** Frees a new object that never got to the ledger. It had no handle, so it has no hook to run. */
  freeFresh(): void {
    const block = Atomics.exchange(this.words, this.client + Client.Fresh, 0);
    if (block !== 0) this.free(block);
  }

  /** True if an exception has cut a release short. */
  get isUnfinished(): boolean {
    const { words, client } = this;
    return words[client + Client.Current] !== 0 || words[client + Client.Pending] !== 0;
  }

  private enqueue(block: number): void {
    const { words, client } = this;
    words[this.linkOf(block)] = words[client + Client.Pending]!;
    words[client + Client.Pending] = block;
  }

  /** The count is free to serve as a link, unless a lookup may still try it. */
  private linkOf(block: number): number {
    const anchor = anchorIn(this.words[block]!);
    return anchor ? anchor + Anchor.Link : block + 1;
  }

  /** Releases all that is waiting, and then throws what the hooks threw. */
  drain(known = 0, binding?: Binding): void {
    if (this.busy) return;
    const { words, client } = this;
    this.busy = true;
    try {
      for (
        let block;
        (block = words[client + Client.Current] || words[client + Client.Pending]!);
      ) {
        // No call comes between taking it and popping it, so after an exception it is not both.
        const next = words[client + Client.Pending] === block ? words[this.linkOf(block)]! : -1;
        words[client + Client.Current] = block;
        if (next >= 0) words[client + Client.Pending] = next;
        this.release(Math.abs(block), block < 0, block === known ? binding : undefined);
        known = 0;
      }
    } catch (error) {
      this.lease.unfinished = Unfinished.WorkAndStack;
      throw error;
    } finally {
      this.busy = false;
    }
    const { errors } = this;
    this.errors = undefined;
    if (errors) throwAll(errors);
  }

  private release(block: number, hookStarted: boolean, binding: Binding | undefined): void {
    const { words, client, lease } = this;
    const tag = words[block]!;
    if (tag === Tag.Anchor) {
      words[client + Client.Current] = 0;
      return lease.retire(block, Tag.Anchor, block + Anchor.Link);
    }
    const anchor = anchorIn(tag);
    if (anchor) {
      Atomics.store(words, anchor + Anchor.Target, -block);
      unlinkAll(lease, anchor);
    }
    binding ??= this.session.bindings.at(
      anchor ? words[anchor + Anchor.Descriptor]! : taggedBlock(tag),
    );
    if (!hookStarted && binding.hooked && !this.runHook(block, binding)) return;
    if (binding.references.length > 0) this.putReferences(block, binding);
    words[client + Client.Current] = 0;
    if (!anchor) return this.free(block);
    lease.retire(block, Tag.AnchoredObject, block + HEADER);
    words[client + Client.Released]!++;
    this.put(anchor);
  }

  /** False if the hook is one that this thread has not got, and the object is left for another. */
  private runHook(block: number, { struct, descriptor }: Binding): boolean {
    const { words, client } = this;
    if (!struct) {
      words[client + Client.Current] = 0;
      push(words, descriptor + Descriptor.Orphans, 0, this.linkOf(block));
      return false;
    }
    const owner = newOwner(undefined);
    const value = struct.valueAt(this.session.memory, block, owner);
    const hook = struct.release!;
    words[client + Client.Current] = -block;
    try {
      hook(value);
    } catch (error) {
      this.lease.unfinished = Unfinished.WorkAndStack;
      (this.collected ?? (this.errors ??= [])).push(error);
    }
    close(owner);
    return true;
  }

  private putReferences(block: number, binding: Binding): void {
    for (const offset of binding.references) {
      const field = block + HEADER + offset;
      const child = this.words[field]!;
      if (child === 0) continue;
      this.words[field] = 0;
      this.put(child);
    }
  }

  /** Releases the objects of a type that were left by threads that had not defined it. */
  takeOrphans(descriptor: number): void {
    const { words } = this;
    if (Atomics.load(words, descriptor + Descriptor.Orphans) === 0) return;
    requireStack();
    const take = (link: number): void => {
      const block = blockAround(this.lease.layout, link);
      this.enqueue(words[block] === Tag.Anchor ? -words[block + Anchor.Target]! : block);
    };
    sweep(this.lease, descriptor + Descriptor.Orphans, 0, () => true, take);
    this.drain();
  }
}
