// Compiles the package into dist/.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs';

function run(command) {
  // Standard output stays clean for `npm pack --json`.
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync('generated/kref.ts')) run('npm run generate');
rmSync('dist', { recursive: true, force: true });
run('tsc --project tsconfig.build.json');
const { bin } = JSON.parse(readFileSync('package.json', 'utf8'));
for (const file of Object.values(bin).filter(existsSync)) chmodSync(file, 0o755);
