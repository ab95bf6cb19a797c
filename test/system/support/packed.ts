import { execFileSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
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

/** An ES-module project outside the checkout, with `source` installed in it. */
export function projectWith(source: string): string {
  const project = mkdtempSync(join(tmpdir(), 'krefgen project '));
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }\n');
  npm(project, 'install', '--prefer-offline', source);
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

/** A project with the packed package, as dist/ now has it, and the development tools. */
export function packedProject(): string {
  const folder = mkdtempSync(join(tmpdir(), 'krefgen-pack-'));
  const tarball = npm(ROOT, 'pack', '--ignore-scripts', '--pack-destination', folder).trim();
  const project = projectWith(join(folder, tarball.split('\n').at(-1)!));
  lendTools(project);
  return project;
}
