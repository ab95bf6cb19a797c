// Puts a .cjs and a .d.cts beside built modules, for Jest and for Node without `require` of ES modules.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { transformSync } from 'esbuild';

const RELATIVE = /(?<=(?:from |import[ (])['"])\.\.?\/[^'"]+\.js(?=['"])/g;
const OWN_URL = "require('node:url').pathToFileURL(__filename).href";

function toCommonJs(text) {
  const { code } = transformSync(text.replaceAll('import.meta.url', OWN_URL), {
    format: 'cjs',
    platform: 'node',
  });
  return `'use strict';\n${code}`;
}

/** Converts `entries` and all that they import, following imports in files that end in `from`. */
function convert(entries, from, to, translate) {
  const modules = new Set(entries.map((entry) => resolve(entry)));
  for (const module of modules) {
    const source = readFileSync(module.replace(/\.js$/, from), 'utf8');
    const text = source.replace(RELATIVE, (path) => {
      modules.add(resolve(dirname(module), path));
      return path.replace(/\.js$/, '.cjs');
    });
    writeFileSync(module.replace(/\.js$/, to), translate(text));
  }
}

export function addCommonJs(entries) {
  convert(entries, '.js', '.cjs', toCommonJs);
  convert(entries, '.d.ts', '.d.cts', (text) => text);
}
