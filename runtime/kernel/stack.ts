/** V8 needs 40 KiB of stack to compile a function on its first call. An argument takes 8 bytes. */
const ARGUMENTS = (52 * 1024) / 8;

let padding: undefined[] | undefined;

function ignore(): void {}

/** Throws the engine's own error unless the stack has room for any call of the runtime. It takes microseconds. */
export function requireStack(): void {
  Reflect.apply(ignore, undefined, (padding ??= new Array(ARGUMENTS).fill(undefined)));
}
