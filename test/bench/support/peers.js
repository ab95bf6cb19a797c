import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const cache = new URL('../../../.cache/bench/', import.meta.url);
mkdirSync(cache, { recursive: true });

/** A contender for Rust's `Arc`, or undefined where there is no rustc. */
export function rustArc(operation, count) {
  const program = fileURLToPath(new URL('arc', cache));
  const source = fileURLToPath(new URL('arc.rs', import.meta.url));
  const rustc = spawnSync('rustc', ['--edition=2021', '-Copt-level=3', source, '-o', program]);
  if (rustc.error) return undefined;
  if (rustc.status !== 0) throw new Error(`rustc failed: ${rustc.stderr}`);
  return () => Number(execFileSync(program, [operation, String(count)]));
}

/** The package ships as TypeScript, so it is compiled first. */
export async function sharedMemoryObjects() {
  const output = new URL('shared-memory-objects.js', cache);
  await build({
    entryPoints: ['@daneren2005/shared-memory-objects'],
    absWorkingDir: fileURLToPath(new URL('../../', cache)),
    bundle: true,
    format: 'esm',
    define: { 'import.meta.env.MODE': '"production"' },
    outfile: fileURLToPath(output),
  });
  return import(output);
}
