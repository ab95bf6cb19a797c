import type { Position } from './position.js';

/** One sentence on one line. Code and references stand in backticks; other markup is gone. */
export interface Sentence {
  text: string;
  position: Position;
}

export type Paragraph = Sentence[];
