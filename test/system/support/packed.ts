import { execFileSync, spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../../', import.meta.url));

export function npm(cwd: string, ...args: string[]): string {
  const quiet = ['--no-audit', '--no-fund', '--loglevel=error'];
  return execFileSync('npm', [...quiet, ...args], { cwd, encoding: 'utf8', stdio: 'pipe' });
}

/** What Node prints. It must succeed. */
export function runNode(cwd: string, ...args: string[]): string {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  if (status !== 0) throw new Error(`node exited with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

/** An ES-module project outside the checkout, with `sources` installed in it. */
export function projectWith(...sources: string[]): string {
  const project = mkdtempSync(join(tmpdir(), 'krefgen project '));
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }\n');
  npm(project, 'install', '--prefer-offline', ...sources);
  return project;
}

/** Makes the checkout's development tools available in `project`, as if it had installed them. */
export function lendTools(project: string): void {
  const { devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const name of Object.keys(devDependencies)) {
    const link = join(project, 'node_modules', name);
    if (existsSync(link)) continue;
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules', name), link, 'junction');
  }
}

/** Packs dist/ as it now is, and gives the tarball's path. */
export function tarballOf(name: 'krefgen' | 'krefgen-runtime'): string {
  const folder = mkdtempSync(join(tmpdir(), 'krefgen-pack-'));
  const options = ['--ignore-scripts', '--pack-destination', folder];
  if (name === 'krefgen') npm(ROOT, 'pack', ...options);
  else execFileSync('node', ['scripts/pack-runtime.js', ...options], { cwd: ROOT, stdio: 'pipe' });
  return join(folder, readdirSync(folder)[0]!);
}

/** A project with the packed package and the development tools. */
export function packedProject(): string {
  const project = projectWith(tarballOf('krefgen'));
  lendTools(project);
  return project;
}
