// Packs the runtime in dist/ as krefgen-runtime, which has no dependency and no install script.
//
//   npm run pack:runtime [-- OPTIONS FOR npm pack]
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const CONTENTS = ['dist/runtime', 'dist/generated', 'docs', 'spec/kref.md', 'LICENSE'];
const INHERITED = 'version keywords license type main types browser sideEffects engines'.split(' ');

const whole = JSON.parse(readFileSync('package.json', 'utf8'));
const runtimeOnly = (entries) =>
  Object.fromEntries(
    Object.entries(entries).filter(([, to]) => !JSON.stringify(to).includes('dist/generator/')),
  );
const manifest = {
  name: 'krefgen-runtime',
  description: 'Reference-counted objects in memory that workers share',
  ...Object.fromEntries(INHERITED.map((key) => [key, whole[key]])),
  exports: runtimeOnly(whole.exports),
  typesVersions: { '*': runtimeOnly(whole.typesVersions['*']) },
};

const folder = mkdtempSync(join(tmpdir(), 'krefgen-runtime-'));
try {
  for (const path of CONTENTS) cpSync(path, join(folder, path), { recursive: true });
  cpSync('runtime/README.md', join(folder, 'README.md'));
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
  // Only Windows needs a shell to find npm.
  const options = { stdio: 'inherit', shell: process.platform === 'win32' };
  const { status } = spawnSync('npm', ['pack', folder, ...process.argv.slice(2)], options);
  process.exitCode = status ?? 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
