import { Definitions } from '../diff/definitions.js';
import type { SourceFile } from '../spec/source-file.js';
import type { Spec } from '../spec/spec.js';

export function hasBody(sources: SourceFile[], name: string): boolean {
  const naming = sources.filter(({ text }) => text.includes(name));
  return new Definitions({ sources: naming } as Spec).functions.has(name);
}
