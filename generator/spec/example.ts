import type { Sentence } from './prose.js';

/** One arrangement of objects and threads. */
export interface StatedScene {
  /** C statements, run before the threads start. The threads see the variables that it declares. */
  setup?: string;
  /** C statements, one string a thread. */
  threads: string[];
  /** What traces call the threads. */
  names?: string[];
  /** C statements, run when all threads have ended. */
  end?: string;
  /** The structs to which references may be left: `job`, or `job:1` for at most one to each. */
  leaves?: string[];
}

/** A scenario that the author states, in place of the one that is derived from the code. */
export interface StatedScenario extends StatedScene {
  /** C definitions that the scenes need. */
  define?: string;
  otherScenes?: StatedScene[];
}

/** A block of C on a page. */
export interface Example {
  /** The first line of code. */
  line: number;
  file: string;
  /** The column at which the block's margin lies. */
  column: number;
  /** The nearest heading, numbered when several examples share it. */
  title: string;
  code: string;
  /** Whether the text presents the code as right or as wrong. */
  claim: 'holds' | 'violated';
  /** The words that present it as wrong. */
  evidence?: Sentence;
  /** The kind of violation that the author expects. */
  violation?: string;
  /** The text presents the code as right, and an overrides file knows better. */
  erratum?: { violation: string; reason: string };
  scenario?: StatedScenario;
  /** Undeclared functions that use an object and leave the reference with their caller. */
  borrows?: string[];
  /** Undeclared functions that pass their caller's reference to another thread. */
  takes?: string[];
}
