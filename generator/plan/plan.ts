// Who runs what on which objects, as plain data. Expressions and types in it are C.
import type { StatedScenario, StatedScene } from '../spec/example.js';

export type Step =
  /** With `result`, the call declares that variable. */
  | { kind: 'call'; callee: string; args: string[]; result?: { type: string; name: string } }
  /** With a `type`, the target is a new variable. */
  | { kind: 'assign'; target: string; value: string; type?: string }
  | { kind: 'declare'; declaration: string }
  | { kind: 'if'; test: string | CallStep; then: Step[] }
  | { kind: 'return' };

export type CallStep = Step & { kind: 'call' };

/** One arrangement of objects and threads. Every scene of a plan is tried. */
export interface Scene {
  /** Runs before any thread. The threads see its variables. */
  setup: Step[];
  threads: { name: string; steps: Step[] }[];
  /** Runs when all threads have ended. */
  end: Step[];
  /** The references that belong to code that is not shown: `job`, or `job:1` for at most one. */
  leaves: string[];
}

/** Something that a verdict rests on, and that the page does not say. */
export interface Assumption {
  about: 'helper' | 'ownership' | 'supplied' | 'left' | 'unreached' | 'configuration';
  text: string;
  /** For a helper, the annotation that gives the other reading. */
  otherwise?: { key: 'borrows' | 'takes'; name: string };
}

export interface Plan {
  /** The variables and functions that the page lacks. */
  definitions: string[];
  scenes: Scene[];
}

/** A call of this stands for the block's bare statements. */
export const BLOCK = '$block';

export const call = (callee: string, ...args: string[]): CallStep => ({
  kind: 'call',
  callee,
  args,
});

export const assign = (target: string, value: string, type?: string): Step => ({
  kind: 'assign',
  target,
  value,
  type,
});

export const when = (test: string | CallStep, ...then: Step[]): Step[] =>
  then.length > 0 ? [{ kind: 'if', test, then }] : [];

export const RETURN: Step = { kind: 'return' };

const declaration = (type: string | undefined, name: string): string =>
  type ? `${type}${type.endsWith('*') ? '' : ' '}${name}` : name;

const callText = ({ callee, args }: CallStep): string => `${callee}(${args.join(', ')})`;

function stepText(step: Step): string {
  switch (step.kind) {
    case 'call':
      return `${step.result ? `${declaration(step.result.type, step.result.name)} = ` : ''}${callText(step)};`;
    case 'assign':
      return `${declaration(step.type, step.target)} = ${step.value};`;
    case 'declare':
      return `${step.declaration};`;
    case 'if':
      return `if (${typeof step.test === 'string' ? step.test : callText(step.test)}) { ${stepsText(step.then)} }`;
    default:
      return 'return;';
  }
}

export const stepsText = (steps: Step[]): string => steps.map(stepText).join(' ');

/** The plan as an author would state it. A derived plan is run by way of this form. */
export function asStated({ definitions, scenes }: Plan): StatedScenario {
  const [first, ...otherScenes] = scenes.map(({ setup, threads, end, leaves }): StatedScene => ({
    ...(setup.length > 0 && { setup: stepsText(setup) }),
    threads: threads.map(({ steps }) => stepsText(steps)),
    names: threads.map(({ name }) => name),
    ...(end.length > 0 && { end: stepsText(end) }),
    ...(leaves.length > 0 && { leaves }),
  }));
  return {
    ...(definitions.length > 0 && { define: definitions.join(' ') }),
    ...first!,
    ...(otherScenes.length > 0 && { otherScenes }),
  };
}
