import { checkInteger } from '../kernel/alloc/header.js';
import { hasDied } from '../kernel/alloc/deaths.js';
import { Unfinished } from '../kernel/alloc/lease.js';
import { HeapError } from '../kernel/heap-error.js';
import { current, MAX_THREAD_ID } from '../kernel/thread.js';
import type { StructBinding } from './bindings.js';
import type { Holding, Session } from './session.js';
import { readCell, type Stub } from './shared/cells.js';
import { checkStruct, type Struct } from './struct.js';

const TICKET_FORMAT = 1;

/**
 * A reference on its way to another thread. It is plain data, which survives structured cloning and
 * JSON, and of all its copies one can be adopted or revoked. `T` is the handle that it stands for.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a bare `Ticket` fits any type
export interface Ticket<T = any> {
  /** The version of this format. */
  readonly krefgen: number;
  readonly heap: number;
  readonly cell: number;
  readonly stamp: number;
  /** For type inference only. */
  readonly handle?: T;
}

/** A thread: its `heap.threadId`, or a Node `Worker`. */
export type ThreadName = number | { readonly threadId: number };

export interface SendOptions {
  /** If this thread is reclaimed with the ticket unadopted, the ticket is revoked. */
  readonly to?: ThreadName;
}

/** A Node `Worker` that has exited has lost its number. */
const EXITED = -1;

/** @internal The id in shared memory for a thread; 0 for none. */
export function addresseeOf(thread: ThreadName | undefined): number {
  if (thread === undefined) return 0;
  const threadId = typeof thread === 'object' ? thread?.threadId : thread;
  if (typeof thread === 'object' && threadId === -1) return EXITED;
  return checkInteger('a threadId', threadId, 0, MAX_THREAD_ID - 1) + 1;
}

/** @internal The caller has a cell in hand, and a reference for it. */
export function issueTicket<T>(holding: Holding, isWeak: boolean, to: number): Ticket<T> {
  const { session, block, binding } = holding;
  const { layout } = session.lease;
  const descriptor = isWeak ? -binding.descriptor : binding.descriptor;
  const stub = session.cells.issue(block, descriptor, current.thread.id, to);
  // Checked after the issue: recovery has either seen the ticket or been seen here.
  if (to === EXITED || (to !== 0 && hasDied(layout, to))) revokeStub(session, stub);
  return { krefgen: TICKET_FORMAT, heap: layout.geometry.id, cell: stub.cell, stamp: stub.stamp };
}

/** @internal Undefined if the ticket is spent. */
export function stubOf({ lease: { layout } }: Session, ticket: Ticket): Stub | undefined {
  if (ticket?.krefgen !== TICKET_FORMAT || !Number.isInteger(ticket.cell)) {
    throw new TypeError('expected a ticket from share() or transfer()');
  }
  if (ticket.heap !== layout.geometry.id) {
    throw new HeapError('wrong-heap', 'the ticket is for an object in another heap');
  }
  return readCell(layout, ticket.cell, ticket.stamp);
}

/** @internal A ticket that is refused for its type stays valid. */
export function adoptTicket(
  session: Session,
  struct: Struct,
  ticket: Ticket,
  weak: boolean,
): Holding {
  if (ticket === undefined) checkStruct(struct);
  const stub = stubOf(session, ticket);
  if (stub) {
    if (stub.descriptor < 0 !== weak) {
      throw new HeapError('wrong-type', `this ticket is for ${weak ? 'adopt' : 'adoptWeak'}`);
    }
    const binding = session.bindings.expect(struct, Math.abs(stub.descriptor), 'the ticket is for');
    session.reserve();
    if (session.cells.spend(stub)) return holdSpent(session, stub, binding);
  }
  throw new HeapError('spent-ticket', 'the ticket was adopted or revoked already');
}

function holdSpent(session: Session, stub: Stub, binding: StructBinding): Holding {
  const holding = session.hold(stub.block, binding);
  try {
    session.cells.discard(stub.cell);
    return holding;
  } catch (error) {
    // The caller gets no handle to dispose, and the thread could then never detach.
    const { undisposed } = session.cleanup;
    undisposed[undisposed.length] = { dispose: () => holding.handles > 0 && session.drop(holding) };
    session.lease.unfinished = Unfinished.WorkAndStack;
    throw error;
  }
}

/** @internal */
export function revokeStub(session: Session, stub: Stub): boolean {
  return session.cleanup.guard(() => {
    if (!session.cells.spend(stub)) return false;
    session.cells.discard(stub.cell);
    session.releaser.put(stub.block);
    return true;
  });
}
