// Runs one script in a stock browser, which needs no driver: the script posts its results back.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { text } from 'node:stream/consumers';

export const ISOLATED = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  // Nothing in the runtime needs eval.
  'Content-Security-Policy': "script-src 'self'",
};

// The test's server is also each browser's proxy, so that a browser's own traffic goes no further.
const BROWSERS = {
  Chromium: {
    commands: ['chromium', 'google-chrome'],
    options: (profile: string, port: number): string[] => [
      ...['--no-sandbox', '--disable-gpu', '--disable-quic', '--disable-dev-shm-usage'],
      ...['--no-first-run', '--disable-background-networking', '--disable-component-update'],
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      `--proxy-server=127.0.0.1:${port}`,
      `--user-data-dir=${profile}`,
    ],
  },
  Firefox: {
    commands: ['firefox-esr', 'firefox'],
    options(profile: string, port: number): string[] {
      const preferences = Object.entries({
        'network.proxy.type': 1,
        'network.proxy.http': '127.0.0.1',
        'network.proxy.http_port': port,
        'network.proxy.ssl': '127.0.0.1',
        'network.proxy.ssl_port': port,
        'network.proxy.failover_direct': false,
        'network.proxy.allow_bypass': false,
        'network.dns.disabled': true,
        'network.trr.mode': 5,
        'network.captive-portal-service.enabled': false,
        'network.connectivity-service.enabled': false,
        'datareporting.policy.dataSubmissionEnabled': false,
        'datareporting.healthreport.uploadEnabled': false,
      }).map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`);
      writeFileSync(join(profile, 'user.js'), preferences.join(''));
      return ['--no-remote', '--profile', profile];
    },
  },
};

export type Browser = keyof typeof BROWSERS;

/** The browser's path. Outside CI a missing browser is no error, and its tests are to be skipped. */
export function findBrowser(browser: Browser): string | undefined {
  const { commands } = BROWSERS[browser];
  const variable = browser.toUpperCase();
  const path =
    process.env[variable] ??
    process.env
      .PATH!.split(delimiter)
      .flatMap((folder) => commands.map((name) => join(folder, name)))
      .find(existsSync);
  if (path) return path;
  const need = `the tests in ${browser} need ${commands[0]} on PATH, or its path in ${variable}`;
  if (process.env.CI) throw new Error(need);
  console.warn(`SKIPPED: ${need}`);
}

/** What the module `script`, on an isolated page, posts to `/results`. */
export async function runInBrowser(browser: Browser, script: string): Promise<string> {
  const server = createServer(async (request, response) => {
    const send = (type: string, body: string): unknown =>
      response.writeHead(200, { ...ISOLATED, 'Content-Type': type }).end(body);
    if (request.url === '/') return send('text/html', '<script type=module src=main.js></script>');
    if (request.url === '/main.js') return send('text/javascript; charset=utf-8', script);
    if (request.url === '/results') server.emit('results', await text(request));
    response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const profile = mkdtempSync(join(tmpdir(), 'krefgen-profile-'));
  const options = [...BROWSERS[browser].options(profile, port), `http://127.0.0.1:${port}/`];
  const child = spawn(findBrowser(browser)!, ['--headless', ...options], {
    stdio: 'ignore',
    detached: true,
    env: { ...process.env, HOME: profile },
  });
  const exit = once(child, 'exit');
  try {
    const [results] = await Promise.race([
      once(server, 'results', { signal: AbortSignal.timeout(400_000) }),
      exit.then(([code]) => Promise.reject(new Error(`${browser} exited with ${code}`))),
    ]);
    return results;
  } finally {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid!, 'SIGKILL');
    await exit;
    server.close().closeAllConnections();
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }
}
