// An `await` of a settled promise lets no timer or event run. A loop of calls that never have to wait
// would starve them, so such calls give way to the event loop once they have had it for a while.

/** How long, in milliseconds, asynchronous calls go on completing before they give way. */
const SLICE = 4;

/** Read once, so that a test runner's fake timers do not hold up the calls. */
const immediate: ((task: () => void) => unknown) | undefined = globalThis.setImmediate;

// The checker plays no asynchronous call, so this state need not be thread-local.
let turn: Promise<void> | undefined;
let since = 0;

function queueTask(task: () => void): void {
  if (immediate) return void immediate(task);
  if (typeof MessageChannel === 'undefined') return void setTimeout(task);
  // A browser slows the timers of a hidden page to one a second, but not its messages.
  const { port1, port2 } = new MessageChannel();
  port1.addEventListener('message', () => {
    port1.close();
    task();
  });
  port1.start();
  port2.postMessage(0);
}

async function awaitTurn(): Promise<void> {
  await new Promise<void>(queueTask);
  turn = undefined;
}

/** Resolves once the event loop has had a turn. */
export function nextTurn(): Promise<void> {
  if (turn) return turn;
  since = performance.now();
  // The host's timers are called from an empty stack, since an overflow inside them can break them.
  return (turn = Promise.resolve().then(awaitTurn));
}

/** The turn that the caller should wait for, if it is overdue. */
export function overdueTurn(): Promise<void> | undefined {
  const next = nextTurn();
  return performance.now() - since > SLICE ? next : undefined;
}
