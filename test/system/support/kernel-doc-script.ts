// Runs the kernel's scripts/kernel-doc, and reads what it found off its RST output and warnings.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface ScriptSymbol {
  file: string;
  kind: string;
  name: string;
  /** For a parameter, its whole declaration. Undescribed members of a struct are not shown. */
  params: string[];
}

export interface ScriptWarning {
  file: string;
  rule: 'undocumented-parameter' | 'surplus-parameter';
  symbol: string;
  param: string;
}

/** The headers under include/linux that have a kernel-doc comment, relative to the tree. */
export function documentedHeaders(tree: string): string[] {
  const names = readdirSync(join(tree, 'include/linux'), { recursive: true, encoding: 'utf8' });
  return names
    .map((name) => `include/linux/${name}`)
    .filter((file) => file.endsWith('.h'))
    .filter((file) => /^\/\*\*\s*$/m.test(readFileSync(join(tree, file), 'latin1')))
    .sort();
}

export function runScript(tree: string, args: string[]): { stdout: string; stderr: string } {
  const command = ['scripts/kernel-doc', '-rst', '-sphinx-version', '5.0.0', ...args];
  const result = spawnSync('perl', command, { cwd: tree, encoding: 'utf8', maxBuffer: 1 << 28 });
  if (result.error) throw result.error;
  return result;
}

export function symbolsIn(rst: string, file: string): ScriptSymbol[] {
  return rst
    .split(/^(?=\.\. c:\w+:: )/m)
    .filter((entry) => entry.startsWith('.. c:'))
    .map((entry) => {
      const [, role, signature] = /^\.\. c:(\w+):: (.*)/.exec(entry);
      const isTypedef = role === 'type' || /^ +\*\*Typedef\*\*:/m.test(entry);
      const name = (/(\w+) \(/.exec(signature) ?? /(\w+)\s*$/.exec(signature))?.[1] ?? '';
      const list =
        /^( *)\*\*(?:Parameters|Members|Constants)\*\*\n([^]*?)(?=^ *\*\*[A-Z]\w+\*\*\n\n|$(?![^]))/m;
      const [, indent = '', items = ''] = list.exec(entry) ?? [];
      const terms = items.matchAll(new RegExp(`(?<=\n\n|^\n)${indent}\`\`(.*)\`\`\n`, 'g'));
      const params = [...terms]
        .map(([, term]) => term)
        .filter((it) => !/^(void|\{unnamed_\w+\})$/.test(it));
      return { file, kind: isTypedef ? 'typedef' : role, name, params };
    });
}

/** One process reads all the headers. A marker file between them shows where each one's output ends. */
export function readWithScript(tree: string, headers: string[]) {
  const marker = fileURLToPath(new URL('../../fixtures/kernel-doc/marker.h', import.meta.url));
  const { stdout, stderr } = runScript(
    tree,
    headers.flatMap((header) => [header, marker]),
  );
  const outputs = stdout.split(/^\.\. c:function:: void end_of_header .*\n/m);
  const symbols = headers.flatMap((header, index) => symbolsIn(outputs[index], header));
  const warnings = stderr.split('\n').flatMap((line): ScriptWarning[] => {
    const match =
      /^(.*?):\d+: warning: (Excess)?.*? '(.*)' (?:not described|description) in (?:enum )?'(.*)'$/.exec(
        line,
      );
    if (!match) return [];
    const rule = match[2] ? 'surplus-parameter' : 'undocumented-parameter';
    return [{ file: match[1], rule, param: match[3], symbol: match[4] }];
  });
  const complaints = [...stderr.matchAll(/^(\S+):(\d+): (?!.*(?:not described|Excess))/gm)].map(
    ([, file, line]) => ({ file, line: Number(line) }),
  );
  return { symbols, warnings, complaints };
}
