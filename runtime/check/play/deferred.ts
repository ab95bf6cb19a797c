// Work that a thread leaves to the event loop would run after the search, unseen. It is refused.
import { nodeModule } from '../../kernel/host.js';
import { CheckError } from '../result.js';
import { stage } from './actor.js';
import { callSite } from './call-site.js';
import { functionPatch, type Call, type Patch } from './patch.js';

/** Above 0 inside a call whose deferred work cannot reach shared memory, such as `console.log`. */
let harmless = 0;

function harmlessly<T>(body: () => T): T {
  harmless++;
  try {
    return body();
  } finally {
    harmless--;
  }
}

function refusal(what: string): CheckError {
  const place = stage.actor?.place ?? callSite()?.place;
  return new CheckError(
    `a scenario and its threads must be synchronous, but one uses ${what}` +
      `${place ? ` at ${place}` : ''}, and the checker cannot follow what runs later`,
  );
}

const TIMERS = [
  ['setTimeout', 'clearTimeout'],
  ['setInterval', 'clearInterval'],
  ['setImmediate', 'clearImmediate'],
  ['requestAnimationFrame', 'cancelAnimationFrame'],
] as const;

/** The callback is dropped. A timer that the thread clears again would never have run. */
function schedulerPatch(owner: object | undefined, key: string, clear?: string): Patch[] {
  return functionPatch(owner, key, ({ actor, self, args, native }) => {
    if (harmless > 0) return native(self, ...args);
    const handle = clear && harmlessly(() => native(self, () => {}));
    if (clear) Reflect.get(globalThis, clear)(handle);
    actor.timers.set(handle, refusal(key));
    return handle;
  });
}

export function deferredPatches(): Patch[] {
  const { process } = globalThis;
  const printing = ({ self, args, native }: Call): unknown =>
    harmlessly(() => native(self, ...args));
  const clearing = ({ actor, self, args, native }: Call): unknown => {
    if (args[0]) actor.timers.delete(args[0]);
    return native(self, ...args);
  };
  const printers = 'assert count debug dir error group info log table timeEnd timeLog trace warn';
  return [
    ...TIMERS.flatMap(([set, clear]) => [
      ...schedulerPatch(globalThis, set, clear),
      ...functionPatch(globalThis, clear, clearing),
    ]),
    ...schedulerPatch(globalThis, 'queueMicrotask'),
    ...schedulerPatch(process, 'nextTick'),
    ...printers.split(' ').flatMap((key) => functionPatch(console, key, printing)),
    ...functionPatch(process?.stdout, 'write', printing),
    ...functionPatch(process?.stderr, 'write', printing),
    ...functionPatch(process, 'emitWarning', printing),
  ];
}

/** Node tells of every other way to defer work: promises, I/O, ports, and imported timers. */
export function watchingForAsyncWork<T>(body: () => T): T {
  const { process } = globalThis;
  // Bun and Deno have the module, but its hooks do little or nothing.
  const isNode = !process?.versions?.bun && !process?.versions?.deno;
  const hooks = isNode
    ? nodeModule<typeof import('node:async_hooks')>('node:async_hooks')
    : undefined;
  const started: [type: string, resource: object][] = [];
  const hook = hooks?.createHook({
    init(_id, type, _trigger, resource) {
      const { actor } = stage;
      if (!actor || harmless > 0) return;
      started.push([type, resource]);
      // An exception in a hook would end the process, so the thread's next step throws it.
      actor.breach ??= refusal(type === 'PROMISE' ? 'a Promise' : `an asynchronous ${type}`);
    },
  });
  hook?.enable();
  try {
    return body();
  } finally {
    hook?.disable();
    // What has been started would fail on the stand-ins, and hide the error that says why.
    for (const [type, resource] of started) {
      if (resource instanceof Promise) resource.catch(() => {});
      if (type === 'Timeout') clearTimeout(resource as NodeJS.Timeout);
      if (type === 'Immediate') clearImmediate(resource as NodeJS.Immediate);
    }
  }
}
