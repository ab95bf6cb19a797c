import type { Position } from './position.js';
import type { Paragraph } from './prose.js';

export type Obligation = 'get-before-hand-off' | 'put-when-done' | 'serialize-lookup';

/** A numbered rule of a page. */
export interface Rule {
  number: number;
  position: Position;
  text: Paragraph[];
  /** What the rule asks for; absent when the grammar cannot tell. */
  obligation?: Obligation;
}
