// Work items, delayed work, work queues and timers.
import { testCases } from './support.js';

const PUMP = `
struct pump { int strokes; bool stop; struct work_struct work; struct delayed_work later; struct timer_list tick; };
static struct pump *make(void) { return kzalloc(sizeof(struct pump), GFP_KERNEL | __GFP_NOFAIL); }`;

testCases({
  'queued work is one run, and cancelling waits for it': {
    code: `${PUMP}
      static void stroke(struct work_struct *w) { container_of(w, struct pump, work)->strokes++; }
      void one(void) {
        struct pump *p = make();
        INIT_WORK(&p->work, stroke);
        int queued = schedule_work(&p->work) + schedule_work(&p->work);
        queued -= cancel_work_sync(&p->work);
        BUG_ON(work_pending(&p->work) || p->strokes != queued);
        kfree(p);
      }`,
    bugs: [
      ['queued -= cancel_work_sync(&p->work);', 'queued = 2; flush_work(&p->work);', 'assertion'],
      [/queued -= [^]*queued\);/, 'cancel_work(&p->work);', 'use-after-free'],
      [/queued -= [^]*queued\);/, '', 'use-after-free'],
      ['INIT_WORK(&p->work, stroke);', 'if (!p) stroke(NULL);', 'invalid-pointer', /no function/],
      ['queued -=', 'INIT_WORK(&p->work, stroke); queued -=', 'assertion', /while it is pending/],
    ],
  },
  'work may free itself': {
    code: `${PUMP}
      static void last(struct work_struct *w) { kfree(container_of(w, struct pump, work)); }
      void one(void) { struct pump *p = make(); INIT_WORK(&p->work, last); queue_work(system_wq, &p->work); }`,
    bugs: [
      ['{ kfree(', '{ cancel_work_sync(w); kfree(', 'deadlock', /the function of Pump#1.work/],
    ],
  },
  'delayed work that queues itself is stopped by cancelling, and not by flushing': {
    code: `${PUMP}
      static void poll(struct work_struct *w) { schedule_delayed_work(to_delayed_work(w), HZ); }
      void one(void) {
        struct pump *p = make();
        INIT_DELAYED_WORK(&p->later, poll);
        mod_delayed_work(system_wq, &p->later, msecs_to_jiffies(5));
        cancel_delayed_work_sync(&p->later);
        kfree(p);
      }`,
    bugs: [
      ['cancel_delayed_work_sync', 'flush_delayed_work', 'use-after-free'],
      ['cancel_delayed_work_sync', 'cancel_delayed_work', 'use-after-free'],
    ],
  },
  'a queue is drained when it is destroyed, but for work that is still delayed': {
    code: `${PUMP}
      static void stroke(struct work_struct *w) { container_of(w, struct pump, later.work)->strokes++; }
      void one(void) {
        struct workqueue_struct *wq = alloc_workqueue("pump", WQ_UNBOUND, 0);
        if (!wq) return;
        struct pump *p = make();
        INIT_DELAYED_WORK(&p->later, stroke);
        queue_delayed_work(wq, &p->later, 0);
        flush_workqueue(wq);
        BUG_ON(p->strokes != 1);
        queue_delayed_work(wq, &p->later, 0); destroy_workqueue(wq);
        kfree(p);
      }`,
    bugs: [
      ['0); destroy', '1); destroy', 'use-after-free'],
      ['flush_workqueue(wq);', '', 'assertion'],
    ],
  },
  'an ordered queue runs one item at a time': {
    code: `static int n;
      static void count(struct work_struct *w) { n++; }
      static DECLARE_WORK(a, count);
      static DECLARE_WORK(b, count);
      void one(void) {
        struct workqueue_struct *wq = alloc_ordered_workqueue("n", 0);
        if (!wq) return;
        queue_work(wq, &a); queue_work(wq, &b);
        destroy_workqueue(wq);
        BUG_ON(n < 1);
      }`,
    bugs: [['alloc_ordered_workqueue', 'alloc_workqueue', 'data-race']],
  },
  'a timer that arms itself is stopped by waiting for it': {
    code: `${PUMP}
      static void tick(struct timer_list *t) {
        struct pump *p = from_timer(p, t, tick);
        p->strokes++;
        mod_timer(t, jiffies + HZ);
      }
      void one(void) {
        struct pump *p = make();
        timer_setup(&p->tick, tick, 0);
        BUG_ON(timer_pending(&p->tick) || mod_timer(&p->tick, jiffies + 1));
        del_timer_sync(&p->tick);
        kfree(p);
      }`,
    bugs: [
      ['del_timer_sync', 'del_timer', 'use-after-free'],
      ['p->strokes++;', 'timer_delete_sync(t);', 'deadlock'],
      ['p->strokes++;', 'msleep(1);', 'sleep-in-atomic', /msleep\(\).* in a bottom half/],
      ['del_timer_sync', 'add_timer(&p->tick); del_timer_sync', 'assertion', /pending already/],
    ],
  },
  'a timer and a work item that arm each other need a shutdown': {
    code: `${PUMP}
      static void tick(struct timer_list *t) { schedule_work(&container_of(t, struct pump, tick)->work); }
      static void stroke(struct work_struct *w) {
        struct pump *p = container_of(w, struct pump, work);
        mod_timer(&p->tick, 1);
      }
      void one(void) {
        struct pump *p = make();
        timer_setup(&p->tick, tick, 0);
        INIT_WORK(&p->work, stroke);
        schedule_work(&p->work);
        timer_shutdown_sync(&p->tick);
        cancel_work_sync(&p->work);
        kfree(p);
      }`,
    bugs: [['timer_shutdown_sync', 'timer_delete_sync', 'use-after-free']],
  },
  'a barrier waits for the RCU callbacks that are queued': {
    code: `static struct rcu_head head; static int calls;
      static void last(struct rcu_head *h) { calls++; }
      static void first(struct rcu_head *h) { call_rcu(h, last); }
      void one(void) { call_rcu(&head, first); rcu_barrier(); rcu_barrier(); BUG_ON(!calls); }`,
    bugs: [
      ['rcu_barrier();', 'synchronize_rcu();', 'assertion'],
      ['calls++;', 'synchronize_rcu();', 'sleep-in-atomic'],
    ],
  },
  'a timer that retries ten times gets to its end': {
    code: `static int tries;
      static DECLARE_COMPLETION(over);
      static void retry(struct timer_list *t) { if (++tries < 10) mod_timer(t, 1); else complete(&over); }
      static DEFINE_TIMER(again, retry);
      void one(void) { add_timer(&again); wait_for_completion(&over); BUG_ON(tries != 10); }`,
    bugs: [['else complete(&over);', '', 'deadlock', /waits for over to be completed/]],
  },
});
