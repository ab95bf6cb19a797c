// A completion counts: each wait uses up one complete(), until complete_all() opens it for good.
import type { Primitive } from '../../ir/primitive.js';
import { all, forEach, macros } from '../spelling.js';
import { interruptible } from './sleeping.js';

const waits = (suffixes: string): string => suffixes.replace(/\w+/g, 'wait_for_completion_$&');
const INTERRUPTIBLE = waits('interruptible killable');
const TIMED = waits('timeout io_timeout');
const BOTH = waits('interruptible_timeout killable_timeout');

const waiting = (names: string, returns: string, more: string, body: string): string =>
  forEach(
    names,
    (name) =>
      `static inline ${returns} ${name}(struct completion *event${more}) { $mightSleep("${name}()"); ${body} }`,
  );

export const completion: Primitive = {
  effects: {
    ...all('init_completion reinit_completion', 'initialize'),
    ...all('complete complete_all', 'signal'),
    ...all(
      `wait_for_completion wait_for_completion_io try_wait_for_completion ${INTERRUPTIBLE} ${TIMED} ${BOTH}`,
      'wait',
    ),
  },
  // A schedule may delay a thread for any time, so one attempt has every outcome of a timed wait.
  source: `
    struct completion { unsigned int done; };
    ${macros('DECLARE_COMPLETION DECLARE_COMPLETION_ONSTACK', '(name) struct completion name = {}')}
    ${macros('COMPLETION_INITIALIZER COMPLETION_INITIALIZER_ONSTACK', '(name) {}')}
    ${forEach('init_completion reinit_completion', (name) => `static inline void ${name}(struct completion *event) { event->done = 0; }`)}
    static inline void complete(struct completion *event) { $atomically(if (event->done != UINT_MAX) event->done++); }
    static inline void complete_all(struct completion *event) { $atomically(event->done = UINT_MAX); }
    static inline bool completion_done(struct completion *event) { return READ_ONCE(event->done); }
    static inline bool try_wait_for_completion(struct completion *event)
    {
      return $atomically(unsigned int done = event->done; if (done && done != UINT_MAX) event->done--; done != 0);
    }
    ${waiting('wait_for_completion wait_for_completion_io', 'void', '', '$atomically($await(try_wait_for_completion(event), event, "% to be completed"));')}
    ${waiting(INTERRUPTIBLE, 'int', '', interruptible('wait_for_completion(event)', 'try_wait_for_completion(event)', 'ERESTARTSYS'))}
    ${waiting(TIMED, 'unsigned long', ', unsigned long time', 'return try_wait_for_completion(event);')}
    ${waiting(BOTH, 'long', ', unsigned long time', 'return try_wait_for_completion(event) ? 1 : $oneOf(0, -ERESTARTSYS);')}`,
};
