// Compiles the package into dist/.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { addCommonJs } from './commonjs.js';

/** In a declaration file, with its doc comment. A private constructor does not match. */
const PRIVATE_MEMBER = /^(?: +\/\*\*(?:(?!\*\/)[^])*\*\/\r?\n)? +private [\w$? ]+;\r?\n/gm;

function run(command) {
  // Standard output stays clean for `npm pack --json`.
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function replaceIn(file, from, to) {
  const text = readFileSync(file, 'utf8');
  if (!text.includes(from)) throw new Error(`${file} does not contain ${from}`);
  writeFileSync(file, text.replaceAll(from, to));
}

function hashOfRuntime() {
  const hash = createHash('sha256');
  for (const name of readdirSync('dist/runtime', { recursive: true }).sort()) {
    if (name.endsWith('.js')) hash.update(readFileSync(`dist/runtime/${name}`));
  }
  return hash.digest('hex').slice(0, 12);
}

/** A private member would make a class of one copy of the package unassignable to the other's. */
function dropPrivateMembers(folder) {
  for (const name of readdirSync(folder, { recursive: true })) {
    if (!name.endsWith('.d.ts')) continue;
    const text = readFileSync(`${folder}/${name}`, 'utf8');
    writeFileSync(`${folder}/${name}`, text.replace(PRIVATE_MEMBER, ''));
  }
}

if (!existsSync('generated/kref.ts')) run('npm run generate');
rmSync('dist', { recursive: true, force: true });
run('tsc --project tsconfig.build.json');

// With no import by the package's name, the same files serve krefgen and krefgen-runtime.
for (const file of ['dist/generated/kref.js', 'dist/generated/kref.d.ts']) {
  replaceIn(file, "from 'krefgen/runtime'", "from '../runtime/kernel/index.js'");
}
replaceIn('dist/runtime/kernel/package-copies.js', "'unbuilt'", `'${hashOfRuntime()}'`);
dropPrivateMembers('dist/runtime/handles');

const { bin, browser, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
addCommonJs([
  ...Object.values(exports).flatMap((entry) => entry.import?.default ?? []),
  ...Object.values(browser).filter((file) => file.endsWith('.js')),
]);
for (const file of Object.values(bin).filter(existsSync)) chmodSync(file, 0o755);
