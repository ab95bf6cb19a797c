// Decides whether some sequential order of a history's calls gives the results that they had.

/** A call that has returned. Results are small numbers: an object's id, 0 for none, or a boolean. */
export interface Call<Operation> {
  readonly operation: Operation;
  readonly result: number;
  /** By thread: how many of its calls had returned when this one began. */
  readonly after: readonly number[];
}

/** `apply` changes `state`, which is plain data, and gives the result that the call must have. */
export function isLinearizable<State, Operation>(
  threads: readonly (readonly Call<Operation>[])[],
  initial: State,
  apply: (state: State, thread: number, operation: Operation) => number,
): boolean {
  const search = (done: number[], before: State): boolean =>
    threads.every((calls, thread) => done[thread] === calls.length) ||
    threads.some((calls, thread) => {
      const call = calls[done[thread]];
      if (!call || call.after.some((count, other) => count > done[other])) return false;
      const state = JSON.parse(JSON.stringify(before));
      if (apply(state, thread, call.operation) !== call.result) return false;
      return search(done.with(thread, done[thread] + 1), state);
    });
  return search(
    threads.map(() => 0),
    initial,
  );
}
