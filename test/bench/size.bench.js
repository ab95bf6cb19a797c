import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { bytes, Heap, HeapError, struct } from 'krefgen';
import { figure } from './support/rows.js';

/** The whole heap, bookkeeping and all, over the number of held objects that fill it. */
function overhead(size) {
  const heap = Heap.create({ bytes: 16 << 20 });
  const type = struct('Item', { data: bytes(size) });
  const handles = [];
  try {
    for (;;) handles.push(heap.alloc(type));
  } catch (error) {
    if (!(error instanceof HeapError)) throw error;
  }
  return heap.buffer.byteLength / handles.length - size;
}

figure('heap space beyond a 64-byte object', overhead(64), 'bytes', { atMost: 16 });
const classes = Array.from({ length: 16 }, (_, number) => 8 * (number + 1));
figure('the same, worst class up to 128 bytes', Math.max(...classes.map(overhead)), 'bytes', {
  atMost: 16,
});

async function bundled(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: fileURLToPath(new URL('.', import.meta.url)) },
    tsconfigRaw: {},
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    write: false,
  });
  return gzipSync(outputFiles[0].contents).length / 1024;
}

const CORE = 'Heap, struct, u32, bytes';
const core = await bundled(`export { ${CORE} } from 'krefgen'`);
figure('bundle of `Heap`, `struct`, `u32` and `bytes`, gzipped', core, 'KiB', { atMost: 15 });
const whole = await bundled("export * from 'krefgen'");
figure('bundle of every export, gzipped', whole, 'KiB', { atMost: 15 });
for (const more of [
  'array, string, f32, i64',
  'mutex, spinlock',
  'ref, weak',
  'Table',
  'Channel',
  'reportHeap, verifyHeap',
]) {
  const size = await bundled(`export { ${CORE}, ${more} } from 'krefgen'`);
  console.log(`  ${more}: ${(size - core).toFixed(2)} KiB more`);
}
