// Halves of entries. A function that silently went missing would be worse than a warning.
import type { Heading, RootContent } from 'mdast';
import type { Diagnostic } from '../../diagnostics.js';
import type { Entry } from '../entry/entry.js';
import { positionOf } from '../lines.js';
import { type Fence, onlyDeclares } from './fence.js';
import { bareNames, headingText, type Outline } from './outline.js';

/** Warnings for prototypes with no heading, and for a function's heading with no prototype. */
export function strays(
  entries: Entry[],
  outlines: Outline[],
  nodes: RootContent[],
  fences: Map<RootContent, Fence>,
  file: string,
): Diagnostic[] {
  const listed = new Set(entries.map(({ symbol }) => symbol.name));
  const warnings: Diagnostic[] = [];
  for (const { functions, locate } of [...fences.values()].filter(onlyDeclares)) {
    for (const { name, offset } of functions.filter(({ name }) => !listed.has(name))) {
      const message = `'${name}' is left out: no heading names it, so it has no entry`;
      const position = locate(offset);
      warnings.push({ severity: 'warning', rule: 'prototype-without-entry', message, position });
    }
  }
  const headings = new Set(outlines.map(({ start }) => nodes[start] as Heading));
  const depths = new Set([...headings].map(({ depth }) => depth));
  for (const node of nodes) {
    if (node.type !== 'heading' || headings.has(node) || !depths.has(node.depth)) continue;
    const name = bareNames(headingText(node)).find((it) => it.includes('_') && !listed.has(it));
    if (!name) continue;
    const message = `'${name}' is left out: no \`\`\`c block under its heading holds its prototype`;
    const position = positionOf(node, file);
    warnings.push({ severity: 'warning', rule: 'entry-without-prototype', message, position });
  }
  return warnings;
}
