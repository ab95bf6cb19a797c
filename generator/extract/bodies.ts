import { outlineOf } from '../c/outline.js';
import type { SourceFile } from '../spec/source-file.js';

const defined = new WeakMap<SourceFile, Set<string>>();

export function hasBody(sources: SourceFile[], name: string): boolean {
  return sources.some((source) => {
    if (!defined.has(source) && source.text.includes(name)) {
      const { functions } = outlineOf(source.text);
      defined.set(source, new Set(functions.flatMap((each) => (each.body ? each.name : []))));
    }
    return defined.get(source)?.has(name);
  });
}
