// Debian's kernel sources and documentation, fetched once into the git-ignored .cache/.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const KERNEL_VERSIONS = ['6.1', '6.12'] as const;
export type KernelVersion = (typeof KERNEL_VERSIONS)[number];

const CACHE = fileURLToPath(new URL('../../../.cache/kernel', import.meta.url));
const NEEDED = [
  'Documentation',
  'include/linux',
  'lib',
  'scripts/kernel-doc',
  'drivers/misc/lkdtm/refcount.c',
];

function run(folder: string, script: string, ...args: string[]): void {
  execFileSync('bash', ['-o', 'pipefail', '-c', script, 'bash', ...args], {
    cwd: folder,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
}

/** Downloads a package and keeps the folder `inside` of what `unpack` makes from it. */
function cached(name: string, unpack: string, inside: string): string {
  const target = join(CACHE, name);
  if (existsSync(target)) return target;
  mkdirSync(CACHE, { recursive: true });
  // Work goes on beside the target, so an interrupted fetch is never taken for a whole one.
  const work = mkdtempSync(`${target}-`);
  try {
    // A new machine's package lists may be missing or stale.
    run(work, 'apt-get download "$1" || { apt-get update && apt-get download "$1"; }', name);
    run(work, `dpkg-deb --fsys-tarfile "$1" | ${unpack}`, readdirSync(work)[0]!);
    if (!existsSync(target)) renameSync(join(work, inside), target);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return target;
}

/** The root of a kernel tree that has the parts that tests read. */
export function kernelTree(version: KernelVersion): string {
  const name = `linux-source-${version}`;
  const parts = NEEDED.map((part) => `${name}/${part}`).join(' ');
  return cached(name, `tar -xO ./usr/src/${name}.tar.xz | tar -xJ ${parts}`, name);
}

/** The kref page in each form that the linux-doc-6.12 package ships. */
export function kernelDocPages(): { rstGz: string; rstTxt: string; html: string } {
  const name = 'linux-doc-6.12';
  const root = cached(name, `tar -x --wildcards '*/core-api/kref.*'`, `usr/share/doc/${name}`);
  return {
    rstGz: join(root, 'Documentation/core-api/kref.rst.gz'),
    rstTxt: join(root, 'html/_sources/core-api/kref.rst.txt'),
    html: join(root, 'html/core-api/kref.html'),
  };
}
