// Builds C for wasm32 with clang, which is the oracle for what C means.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const PAGES = 4;
/** The compiled code keeps its data and its stack below this byte. */
export const FREE_FROM = 2 << 16;

const FLAGS = `--target=wasm32 -ffreestanding -nostdlib -matomics -mbulk-memory -mmutable-globals
  -fwrapv -fno-strict-aliasing -Werror=implicit-function-declaration
  -Wl,--no-entry,--export-all,--import-memory,--shared-memory,--max-memory=${PAGES << 16}`;

export function sharedMemory() {
  return new WebAssembly.Memory({ initial: PAGES, maximum: PAGES, shared: true });
}

/** `args` name the sources, which lie in `folder`. */
export function compile(folder, ...args) {
  execFileSync('clang', [...FLAGS.split(/\s+/), ...args, '-o', 'out.wasm'], {
    cwd: folder,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  return new WebAssembly.Module(readFileSync(join(folder, 'out.wasm')));
}

export function instantiate(module, imports = {}, memory = sharedMemory()) {
  const { exports } = new WebAssembly.Instance(module, { env: { memory, ...imports } });
  return { exports, buffer: memory.buffer };
}

export function hexOf(buffer, bytes, from = FREE_FROM) {
  return Buffer.from(new Uint8Array(buffer, from, bytes)).toString('hex');
}
