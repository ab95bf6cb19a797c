import type { Position } from './position.js';

/** One sentence on one line. Code and references stand in backticks; other markup is gone. */
export interface Sentence {
  text: string;
  position: Position;
  /** An annotation accepts it as a remark. */
  remark?: true;
}

export type Paragraph = Sentence[];

/** What became of a sentence. `detail` is the topic of a remark, or why it was not read. */
export interface SentenceFate {
  sentence: Sentence;
  fate: 'read' | 'remark' | 'unread';
  detail?: string;
}
