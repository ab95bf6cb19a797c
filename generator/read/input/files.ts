import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { type Diagnostics, InputError, startOf } from '../../diagnostics.js';
import { locator } from '../lines.js';
import { readBytes } from './bytes.js';
import { decode, foreignOffset } from './decode.js';
import { type Format, formatOf, refusePacked } from './format.js';
import { treeOf } from './tree.js';

export interface Input {
  path: string;
  /** The name that positions use. */
  file: string;
  format: Format;
  /** Decoded, with its tabs still in it. */
  text: string;
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it will say what is wrong.
    return false;
  }
}

function identityOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

/** The files of one run. Each is read once, and gets a name that no other has. */
export class Files {
  private readonly names = new Map<string, string>();
  private readonly trees = new Map<string, string | undefined>();
  private readonly taken = new Set<string>();
  private readonly inputs = new Map<string, Input>();

  constructor(private readonly diagnostics: Diagnostics) {}

  /** The root of the kernel tree that `path` lies in. */
  treeOf(path: string): string | undefined {
    const folder = dirname(path);
    if (!this.trees.has(folder)) this.trees.set(folder, treeOf(path));
    return this.trees.get(folder);
  }

  nameOf(path: string): string {
    const identity = this.names.has(path) ? path : identityOf(path);
    const known = this.names.get(identity);
    if (known) return known;
    const tree = this.treeOf(path);
    const plain = (tree ? relative(tree, path).split(sep).join('/') : basename(resolve(path)))
      .replace(/(?<=.)\.gz$/i, '')
      .replace(/(?<=\.\w+)\.txt$/i, '');
    let name = plain;
    for (let copy = 2; this.taken.has(name); copy++)
      name = plain.replace(/(\.\w+)?$/, `~${copy}$&`);
    this.names.set(path, name).set(identity, name);
    this.taken.add(name);
    this.diagnostics.paths.set(name, path);
    return name;
  }

  /** The first of `candidates` that exists, plain or gzipped. Those that do not are recorded. */
  find(candidates: string[]): string | undefined {
    for (const path of candidates) {
      const found = [path, `${path}.gz`].find(existsSync);
      if (found) return found;
      // Under its whole path, which leaves the short name to a file that exists.
      this.diagnostics.paths.set(resolve(path), path);
    }
    return undefined;
  }

  /** For a file that an input only refers to, where an empty one is no mistake. */
  readUnlessEmpty(path: string): Input | undefined {
    try {
      return this.read(path);
    } catch (error) {
      if (error instanceof InputError && error.rule === 'empty') return undefined;
      throw error;
    }
  }

  read(path: string): Input {
    const file = this.nameOf(path);
    let input = this.inputs.get(file);
    if (!input) {
      const bytes = readBytes(path, file);
      refusePacked(file, bytes);
      const text = decode(bytes);
      input = { path, file, text, format: formatOf(file, text) };
      this.inputs.set(file, input);
      const foreign = foreignOffset(bytes, text);
      if (foreign >= 0) {
        const message =
          'this is not UTF-8, and makes little sense as Latin-1; save the file as UTF-8';
        this.diagnostics.warn('encoding', message, locator(text, startOf(file))(foreign));
      }
    }
    return input;
  }
}
