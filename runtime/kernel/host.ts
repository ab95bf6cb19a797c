// What differs between the hosts that run JavaScript. docs/hosts.md has the same facts as a table.

/** The globals that tell hosts apart. */
interface Host {
  readonly process?: { getBuiltinModule?(name: string): unknown };
  readonly navigator?: { readonly userAgent?: string };
  readonly Deno?: unknown;
  readonly Bun?: unknown;
  readonly WorkerGlobalScope?: unknown;
}

const host = globalThis as Host;

export const isBun = host.Bun !== undefined;

/**
 * One of Node's modules, where the host has them. It is asked for at run time, by a name that
 * is no literal here, so that bundlers see no import.
 */
export function nodeModule<T>(name: string): T | undefined {
  const { process } = host;
  return process?.getBuiltinModule ? (process.getBuiltinModule(name) as T) : undefined;
}

/** The host's own number for this thread, if it has one that no other thread has. */
export function hostThreadId(): number | undefined {
  const threadId = nodeModule<{ threadId: number }>('node:worker_threads')?.threadId;
  // Deno tells each Web Worker that it is the main thread.
  return threadId === 0 && host.WorkerGlobalScope ? undefined : threadId;
}

/** Throws if nothing on this host shows that a thread has stopped for good. */
export function requireConfirmedDeaths(call: string): void {
  if (host.Deno === undefined) return;
  throw new TypeError(
    `${call} is refused on Deno, which cannot confirm a death: a worker still runs after its ` +
      'exit event and after its Web Locks are released. Have the worker dispose its handles and detach',
  );
}

/** Throws unless the host passes a Web Lock on once its holder has stopped, as browsers do. */
export function requireLifelines(call: string): void {
  requireConfirmedDeaths(call);
  // Node 20 has no `navigator`.
  const { userAgent = 'Node.js' } = host.navigator ?? {};
  if (!isBun && !userAgent.startsWith('Node.js')) return;
  throw new TypeError(
    `${call} is refused: a lifeline needs Web Locks that are released at a worker's death, so ` +
      'here a lifeline would never fire. In Node, watch the Worker itself, and likewise in Bun',
  );
}
