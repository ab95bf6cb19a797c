import type { Example } from '../../spec/example.js';
import type { Rule } from '../../spec/rule.js';
import type { Spec } from '../../spec/spec.js';
import type { Api } from './api.js';

export interface PageOfApi {
  api: Api;
  examples: Example[];
  rules: Rule[];
}

/** Each page's examples and rules, with the API whose functions they name most. */
export function pagesOf(spec: Spec, apis: Api[]): PageOfApi[] {
  const files = new Set(
    [...spec.examples, ...spec.rules.map(({ position }) => position)].map(({ file }) => file),
  );
  return [...files].map((file) => {
    const examples = spec.examples.filter((example) => example.file === file);
    const rules = spec.rules.filter(({ position }) => position.file === file);
    const texts = [
      ...examples.map(({ code }) => code),
      ...rules.flatMap(({ text }) => text.flat().map((s) => s.text)),
    ];
    const words = new Set(texts.flatMap((text) => text.match(/\w+/g) ?? []));
    const mentions = ({ functions }: Api): number =>
      functions.filter(({ name }) => words.has(name)).length;
    return {
      api: apis.reduce((best, api) => (mentions(api) > mentions(best) ? api : best)),
      examples,
      rules,
    };
  });
}
