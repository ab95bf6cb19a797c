// Hosts and tools that only the system tests need. They are large, so they are not dependencies:
// each is installed on first use, at a pinned version, into the git-ignored .cache/.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { npm, ROOT } from './packed.js';

export const PINNED = {
  node20: 'node@20.16.0',
  node22: 'node@22.23.3',
  node24: 'node@24.21.0',
  bun: 'bun@1.5.0',
  deno: 'deno@2.9.6',
  webpack: 'webpack@5.114.1',
  jest: 'jest@30.5.2',
  typescript5: 'typescript@5.9.3',
  publint: 'publint@0.3.25',
  attw: '@arethetypeswrong/cli@0.18.5',
};

export type Tool = keyof typeof PINNED;

/** The `node_modules` folder that has the tool. */
export function toolModules(tool: Tool): string {
  const cache = join(ROOT, '.cache/tools');
  const target = join(cache, PINNED[tool].replace('/', '-'));
  if (!existsSync(target)) {
    mkdirSync(cache, { recursive: true });
    // Work goes on beside the target, so an interrupted install is never taken for a whole one.
    const work = mkdtempSync(`${target}-`);
    try {
      writeFileSync(join(work, 'package.json'), '{ "private": true }\n');
      npm(work, 'install', '--prefer-offline', '--ignore-scripts=false', PINNED[tool]);
      if (!existsSync(target)) renameSync(work, target);
    } finally {
      rmSync(work, { recursive: true, force: true });
    }
  }
  return join(target, 'node_modules');
}

/** The path of one of the tool's commands. */
export function toolCommand(tool: Tool, command: string): string {
  return join(toolModules(tool), '.bin', command);
}

export type Host = Extract<Tool, `node${string}` | 'bun' | 'deno'>;

/** What a program prints on a host. It must succeed, and print no warning. */
export function runOn(host: Host, cwd: string, ...args: string[]): string {
  const options = host === 'deno' ? ['run', '--quiet', '--allow-read'] : [];
  const env = { ...process.env, NO_COLOR: '1', DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
  const command = toolCommand(host, host.replace(/\d+$/, ''));
  const { status, stdout, stderr } = spawnSync(command, [...options, ...args], {
    cwd,
    env,
    encoding: 'utf8',
    timeout: 400_000,
  });
  if (status !== 0 || stderr) throw new Error(`${host} exited with ${status}:\n${stdout}${stderr}`);
  return stdout;
}
