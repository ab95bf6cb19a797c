// What timers and work items share. An item has one thread from its first arming on, so its
// function never runs beside itself. Its progress lies outside it, since the function may free it.

/** A thread runs its item this often at any time, and after that only when no other can go on. */
const FREE_RUNS = 3;
/** An item that still arms itself after so many runs is left pending. */
export const MOST_RUNS = 32;

export interface Deferred {
  /** The struct's tag. It has a member `pending`. */
  tag: string;
  /** The member that holds the function. */
  callback: string;
  /** What a trace calls the thread. */
  thread: string;
  isInterrupt: boolean;
  /** Statements for the step that starts a run and the step that ends it, and what they share. */
  run?: { locals: string; starting: string; ending: string };
}

export const PROGRESS = 'struct $progress *progress = $state(item);';

/** `$mark_TAG` sets or clears the pending state, and `$serve_TAG` gives a marked item its thread. */
export function deferredCore({ tag, callback, thread, isInterrupt, run }: Deferred): string {
  const item = `struct ${tag} *item`;
  return `
    static inline bool $mark_${tag}(${item}, bool isPending)
    {
      ${PROGRESS}
      bool was = progress->isQueued;
      item->pending = progress->isQueued = isPending;
      return was;
    }
    static inline void $reset_${tag}(${item}, void (*callback)(struct ${tag} *))
    {
      ${PROGRESS}
      $atomically(if (progress->isQueued) $fail("assertion", item, "initializes % while it is pending"));
      item->pending = 0;
      item->${callback} = callback;
    }
    static inline void $run_${tag}(${item})
    {
      ${PROGRESS}
      for (int runs = 0; runs < ${MOST_RUNS}; runs++) {
        void (*callback)(struct ${tag} *) = NULL;
        ${run?.locals ?? ''}
        $at("the pending ${thread} is due");
        $atomically(
          if (!progress->isQueued) $idle(true);
          else if (runs >= ${FREE_RUNS}) $idle(false);
          if ((progress->hasThread = progress->isQueued)) {
            $mark_${tag}(item, false);
            callback = item->${callback};
            if (!callback) $fail("invalid-pointer", item, "runs %, which has no function");
            progress->isRunning = true;
            ${run?.starting ?? ''}
          });
        if (!callback) return;
        ${isInterrupt ? '$interrupt(1); callback(item); $interrupt(0);' : 'callback(item);'}
        $at("the ${thread}'s function has returned");
        $atomically(${run?.ending ?? ''} progress->isRunning = false);
      }
      $atomically(progress->hasThread = false);
    }
    static inline bool $claim_${tag}(${item})
    {
      ${PROGRESS}
      return progress->isQueued && !progress->hasThread && (progress->hasThread = true);
    }
    #define $serve_${tag}(item, ...) if ($atomically(__VA_ARGS__; $claim_${tag}(item))) $start($run_${tag}, item, "${thread}")`;
}
