// Work items and delayed work. There is no clock, so a delay may end at any moment.
import type { Primitive } from '../../ir/primitive.js';
import { all, forEach, macros } from '../spelling.js';
import { deferredCore, PROGRESS } from './deferred.js';
import { LOAD, QUEUE } from './work-queue.js';

const SCHEDULING = 'schedule_work schedule_delayed_work';
const QUEUEING = 'queue_work queue_delayed_work mod_delayed_work';
const CANCELLING = `cancel_work cancel_work_sync disable_work disable_work_sync
  cancel_delayed_work cancel_delayed_work_sync disable_delayed_work disable_delayed_work_sync`;
const WORK = 'struct work_struct *item';
const DELAYED = 'struct delayed_work *delayed';

/** An item counts towards its queue from the end of its delay to the end of its run. */
const counting = `
  static inline void $enter_queue(${WORK})
  {
    ${PROGRESS}
    ${QUEUE} = item->queue;
    ${LOAD}
    $use(queue);
    progress->isDelayed = false;
    load->items[progress->batch = load->batch]++;
  }`;

const run = {
  locals: 'struct $load *load = NULL; int batch = 0; bool isOrdered = false;',
  starting: `
    ${QUEUE} = item->queue;
    if (progress->isDelayed) $enter_queue(item);
    load = $state(queue), batch = progress->batch, isOrdered = queue && queue->isOrdered;
    if (isOrdered) { $await(!load->isBusy, queue, "the work before it on %"); load->isBusy = true; }`,
  ending: 'load->items[batch]--; progress->runs++; if (isOrdered) load->isBusy = false;',
};

const items = `
  static inline void INIT_WORK(${WORK}, work_func_t callback) { $reset_work_struct(item, callback); item->disabled = 0; }
  static inline bool work_pending(const ${WORK}) { return READ_ONCE(item->pending); }
  static inline bool cancel_work(${WORK})
  {
    ${PROGRESS}
    return $atomically(
      bool was = $mark_work_struct(item, false);
      if (was && !progress->isDelayed) ((struct $load *)$state(item->queue))->items[progress->batch]--;
      was);
  }
  static inline void $enqueue(${QUEUE}, ${WORK}, bool isDelayed)
  {
    ${PROGRESS}
    $mark_work_struct(item, true);
    item->queue = queue;
    if (!(progress->isDelayed = isDelayed)) $enter_queue(item);
  }
  static inline bool $queue(${QUEUE}, ${WORK}, bool isDelayed)
  {
    bool isNew = false;
    $serve_work_struct(item, if ((isNew = !item->pending && !item->disabled)) $enqueue(queue, item, isDelayed));
    return isNew;
  }
  static inline bool queue_work(${QUEUE}, ${WORK}) { return $queue(queue, item, false); }
  static inline bool schedule_work(${WORK}) { return $queue(NULL, item, false); }
  static inline bool flush_work(${WORK})
  {
    ${PROGRESS}
    int last = 0;
    $mightSleep("flush_work()");
    if (!$atomically(int ahead = progress->isRunning + (item->pending && !progress->isDelayed); last = progress->runs + ahead; ahead)) return false;
    $atomically($await(progress->runs >= last || !(progress->isRunning || (progress->isQueued && !progress->isDelayed)), item, "the function of % to return"));
    return true;
  }
  static inline bool disable_work(${WORK}) { return $atomically(item->disabled++; cancel_work(item)); }
  static inline bool enable_work(${WORK}) { return $atomically(item->disabled && --item->disabled; !item->disabled); }
  static inline bool disable_work_sync(${WORK}) { bool was = disable_work(item); flush_work(item); return was; }
  static inline bool cancel_work_sync(${WORK})
  {
    $mightSleep("cancel_work_sync()");
    bool was = disable_work_sync(item);
    enable_work(item);
    return was;
  }`;

const delayedItems = `
  #define to_delayed_work(item) container_of(item, struct delayed_work, work)
  #define delayed_work_pending(delayed) work_pending(&(delayed)->work)
  static inline void INIT_DELAYED_WORK(${DELAYED}, work_func_t callback) { INIT_WORK(&delayed->work, callback); }
  static inline bool queue_delayed_work(${QUEUE}, ${DELAYED}, unsigned long delay) { return $queue(queue, &delayed->work, delay); }
  static inline bool schedule_delayed_work(${DELAYED}, unsigned long delay) { return $queue(NULL, &delayed->work, delay); }
  static inline bool mod_delayed_work(${QUEUE}, ${DELAYED}, unsigned long delay)
  {
    ${WORK} = &delayed->work;
    bool was = false;
    $serve_work_struct(item, was = cancel_work(item); if (!item->disabled) $enqueue(queue, item, delay));
    return was;
  }
  static inline bool flush_delayed_work(${DELAYED})
  {
    ${WORK} = &delayed->work;
    ${PROGRESS}
    $atomically(if (item->pending && progress->isDelayed) $enter_queue(item));
    return flush_work(item);
  }
  ${forEach(
    'cancel_work cancel_work_sync disable_work disable_work_sync enable_work',
    (name) =>
      `static inline bool ${name.replace('work', 'delayed_work')}(${DELAYED}) { return ${name}(&delayed->work); }`,
  )}`;

export const work: Primitive = {
  effects: {
    ...all('INIT_WORK INIT_DELAYED_WORK', 'set-callback'),
    ...all(`${SCHEDULING} ${QUEUEING}`, 'defer'),
    ...all(CANCELLING, 'cancel'),
    ...all('flush_work flush_delayed_work', 'wait'),
  },
  operands: {
    ...all('INIT_WORK INIT_DELAYED_WORK', { object: 0, callback: 1 }),
    ...all(`${SCHEDULING} ${CANCELLING} flush_work flush_delayed_work`, { object: 0 }),
    ...all(QUEUEING, { container: 0, object: 1 }),
    mod_delayed_work: { container: 0, object: 1, result: 'was-pending' },
  },
  source: `
    struct work_struct { int pending; void (*func)(struct work_struct *); struct workqueue_struct *queue; int disabled; };
    struct delayed_work { struct work_struct work; };
    typedef void (*work_func_t)(struct work_struct *);
    #define DECLARE_WORK(name, callback) struct work_struct name = { .func = callback }
    #define DECLARE_DELAYED_WORK(name, callback) struct delayed_work name = { { .func = callback } }
    #define from_work(object, item, m) container_of(item, typeof(*object), m)
    ${counting}
    ${deferredCore({ tag: 'work_struct', callback: 'func', thread: 'work', isInterrupt: false, run })}
    ${items}
    ${delayedItems}
    #define INIT_WORK_ONSTACK INIT_WORK
    ${macros('INIT_DEFERRABLE_WORK INIT_DELAYED_WORK_ONSTACK', ' INIT_DELAYED_WORK')}
    ${macros('destroy_work_on_stack destroy_delayed_work_on_stack', '(item) ((void)(item))')}
    ${forEach(`${SCHEDULING} ${QUEUEING}`, (name) => `#define ${name}_on(cpu, ...) ${name}(__VA_ARGS__)`)}`,
};
