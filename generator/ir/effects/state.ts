// What is known part of the way along one path.
import type { Variable } from '../statement.js';
import type { Event, Value } from './path.js';

/** Never changed, so that the two sides of a branch can share it. */
export interface State {
  variables: ReadonlyMap<Variable, Value>;
  /** What this path has stored, by the C for the place. */
  memory: ReadonlyMap<string, Value>;
  /** The tests that this path has passed or failed. */
  facts: ReadonlyMap<string, boolean>;
  events: Event[];
  failures: number;
}

/** The ways in which something can come out. */
export type Outcomes<T = Value> = [State, T][];

/** Paths beyond this many are dropped. They only choose a scenario, and give no verdict. */
export const MOST_PATHS = 300;

export const INITIAL: State = {
  variables: new Map(),
  memory: new Map(),
  facts: new Map(),
  events: [],
  failures: 0,
};

export function chain<A, B>(
  outcomes: Outcomes<A>,
  next: (state: State, value: A) => Outcomes<B>,
): Outcomes<B> {
  const all = outcomes.flatMap(([state, value]) => next(state, value));
  if (all.length <= MOST_PATHS) return all;
  // An even sample keeps both sides of the early branches.
  return all.filter((_, index) => index % Math.ceil(all.length / MOST_PATHS) === 0);
}

export const noting = (state: State, ...events: Event[]): State => ({
  ...state,
  events: [...state.events, ...events],
});

export const failing = (state: State): State => ({ ...state, failures: state.failures + 1 });

export const assigning = (state: State, variable: Variable, value: Value): State => ({
  ...state,
  variables: new Map(state.variables).set(variable, value),
});

/** Both answers to a question, unless the path has answered it already. */
export function either(state: State, question: string): Outcomes<boolean> {
  const known = state.facts.get(question);
  if (known !== undefined) return [[state, known]];
  return [true, false].map((answer) => [
    { ...state, facts: new Map(state.facts).set(question, answer) },
    answer,
  ]);
}
