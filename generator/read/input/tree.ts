// Where things are in a kernel tree.
import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';

/** What the root of a tree stands for, as an input. The page was plain text before Linux 5.8. */
export const TREE_PAGES = ['Documentation/core-api/kref.rst', 'Documentation/kref.txt'];
export const TREE_HEADER = 'include/linux/kref.h';

/** The folders that hold `path`, nearest first. */
export function ancestorsOf(path: string): string[] {
  const folders: string[] = [];
  for (let at = resolve(path); at !== dirname(at); at = dirname(at)) folders.push(dirname(at));
  return folders;
}

/** The root of the kernel tree that `path` lies in. */
export function treeOf(path: string): string | undefined {
  return ancestorsOf(path).find((folder) => {
    const has = (name: string): boolean => existsSync(join(folder, name));
    // /usr has an include/linux too, beside the C library's headers.
    const inInclude = relative(folder, path).startsWith(`include${sep}`) && !has('include/stdio.h');
    return has('include/linux') && (inInclude || has('Documentation') || has('Kbuild'));
  });
}

/** Whether an input lies in a kernel tree. Only then does its name have folders in it. */
export function isNamedFromTree(file: string): boolean {
  return file.includes('/');
}
