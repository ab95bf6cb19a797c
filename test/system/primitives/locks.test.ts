// Locks, waiting, and where a thread may sleep.
import { expect, test } from 'vitest';
import { testCases, verdictOf } from './support.js';

const sleeps = (call, where) => ['/* here */', call, 'sleep-in-atomic', where];

testCases({
  'a lock that a timer takes is held with bottom halves off': {
    code: `static DEFINE_SPINLOCK(lock); static DEFINE_SPINLOCK(inner); static int n;
      static void tick(struct timer_list *t) { spin_lock(&lock); n++; spin_unlock(&lock); }
      static DEFINE_TIMER(timer, tick);
      void one(void) { mod_timer(&timer, 1); spin_lock_bh(&lock); n++; spin_unlock_bh(&lock); }
      void two(void) {
        unsigned long flags;
        spin_lock_irq(&lock);
        spin_lock_irqsave(&inner, flags); spin_unlock_irqrestore(&inner, flags);
        n++;
        spin_unlock_irq(&lock);
      }
      void three(void) { guard(spinlock_irqsave)(&lock); n++; }`,
    bugs: [
      [
        /spin_lock_bh.*bh/,
        'spin_lock(&lock); spin_unlock',
        'deadlock',
        /spins on lock .*bottom halves on/,
      ],
      ['spin_unlock_irqrestore(&inner, flags)', 'spin_unlock_irq(&inner)', 'deadlock'],
      ['spin_unlock_bh', 'spin_unlock', 'lock-held', /bottom halves disabled/],
      ['spin_lock_bh', 'spin_lock_irq', 'bad-unlock', /enables bottom halves/],
      ['spinlock_irqsave', 'spinlock', 'deadlock'],
    ],
  },
  'nothing sleeps under a spinlock': {
    code: `static DEFINE_SPINLOCK(lock); static DEFINE_MUTEX(big); static DECLARE_COMPLETION(done);
      static DECLARE_RWSEM(rw); static DEFINE_IDR(ids);
      struct note { int n; };
      static struct note *get(gfp_t how) { return kmalloc(sizeof(struct note), how); }
      void one(void) {
        mutex_lock(&big); kfree(get(GFP_KERNEL)); msleep(1); mutex_unlock(&big);
        spin_lock(&lock);
        kfree(get(GFP_ATOMIC)); udelay(1); complete(&done); /* here */
        if (mutex_trylock(&big)) mutex_unlock(&big);
        spin_unlock(&lock);
      }`,
    bugs: [
      sleeps(
        'mutex_lock(&big);',
        /mutex_lock\(\), which may sleep, while it holds lock \(locked at page.md:8\)/,
      ),
      sleeps('get(GFP_KERNEL);', /kmalloc/),
      sleeps('vmalloc(8);', /vmalloc/),
      sleeps('wait_for_completion(&done);'),
      sleeps('synchronize_rcu();'),
      sleeps('down_read(&rw);'),
      sleeps('idr_alloc(&ids, NULL, 0, 0, GFP_KERNEL);'),
    ],
  },
  'nor in a read section, which a region with preemption off is too': {
    code: `struct note { int n; }; static struct note __rcu *shown;
      void before(void) { shown = kzalloc(sizeof(*shown), GFP_KERNEL | __GFP_NOFAIL); }
      static void look(void) { struct note *p = rcu_dereference(shown); if (p) BUG_ON(p->n); }
      void one(void) { rcu_read_lock(); look(); /* here */ rcu_read_unlock(); }
      void two(void) { preempt_disable(); look(); preempt_enable(); }
      void three(void) { struct note *p = xchg(&shown, NULL); synchronize_rcu(); kfree(p); }`,
    bugs: [
      sleeps('schedule();', /in an RCU read section/),
      ['preempt_enable', 'might_sleep(); preempt_enable', 'sleep-in-atomic', /preemption disabled/],
      ['look(); preempt_enable();', 'preempt_enable(); look();', 'use-after-free'],
      ['/* here */', 'synchronize_rcu();', 'deadlock'],
    ],
  },
  ...Object.fromEntries(
    [
      ['DEFINE_RWLOCK', 'read_lock', 'read_unlock', 'write_lock_irq', 'write_unlock_irq'],
      ['DECLARE_RWSEM', 'down_read', 'up_read', 'down_write', 'up_write'],
    ].map(([define, read, unread, write, unwrite]) => [
      `${define} admits many readers or one writer`,
      {
        code: `static ${define}(lock); static int a, b; static atomic_t inside;
          static void look(void) { ${read}(&lock); BUG_ON(a != b); /* here */ ${unread}(&lock); }
          void one(void) { look(); }
          void two(void) { look(); }
          void three(void) { ${write}(&lock); a++; b++; ${unwrite}(&lock); }`,
        bugs: [
          [
            '/* here */',
            'BUG_ON(atomic_inc_return(&inside) > 1); atomic_dec(&inside);',
            'assertion',
          ],
          ['/* here */', `${read}(&lock); ${unread}(&lock);`, 'deadlock', /waits for lock/],
          [`${write}(&lock); a++;`, `a++; ${write}(&lock);`, 'assertion'],
          [`${unwrite}(`, `${unread}(`, 'bad-unlock'],
          ['/* here */', 'return;', 'lock-held', /ends holding lock/],
        ],
      },
    ]),
  ),
  'a seqlock reader retries until it has seen no writer': {
    code: `static DEFINE_SEQLOCK(lock); static int a, b;
      static void bump(void) { write_seqlock_bh(&lock); a++; b++; write_sequnlock_bh(&lock); }
      void one(void) { bump(); }
      void two(void) { bump(); }
      void three(void) {
        unsigned int start; int x, y;
        do { start = read_seqbegin(&lock); x = a; y = b; } while (read_seqretry(&lock, start));
        BUG_ON(x != y);
      }`,
    bugs: [
      [/while \(read_seqretry[^]*y\);/, 'while (0);', 'data-race', /never checks/],
      ['BUG_ON(x != y)', 'x = a', 'data-race'],
      [
        /write_seqlock_bh.*&lock\);/,
        'write_seqcount_begin(&lock.seqcount); write_seqcount_end(&lock.seqcount);',
        'assertion',
        /another is open/,
      ],
    ],
  },
  'a semaphore admits as many as its count': {
    code: `static DEFINE_SEMAPHORE(seats, 2); static atomic_t seated;
      static void sit(void) { BUG_ON(atomic_inc_return(&seated) > 2); atomic_dec(&seated); up(&seats); }
      void one(void) { down(&seats); sit(); }
      void two(void) { if (!down_interruptible(&seats)) sit(); }
      void three(void) { if (!down_trylock(&seats)) sit(); }`,
    bugs: [
      ['> 2', '> 1', 'assertion'],
      ['if (!down_interruptible(&seats))', 'down_interruptible(&seats);', 'assertion'],
      ['up(&seats);', '', 'deadlock', /waits for seats to be raised/],
    ],
  },
  'a completion counts': {
    code: `static DECLARE_COMPLETION(done); static int result;
      void one(void) { result = 1; complete(&done); complete(&done); }
      void two(void) { wait_for_completion(&done); BUG_ON(!result); wait_for_completion(&done); BUG_ON(completion_done(&done)); }`,
    bugs: [
      ['complete(&done); }', '}', 'deadlock', /waits for done to be completed/],
      ['complete(&done); }', 'complete_all(&done); }', 'assertion'],
      [
        'wait_for_completion(&done); BUG_ON(!',
        'wait_for_completion_timeout(&done, HZ); BUG_ON(!',
        'assertion',
      ],
    ],
  },
  'a completion on the stack is waited for': {
    code: `static int helper(void *done) { complete(done); return 0; }
      void one(void) {
        DECLARE_COMPLETION_ONSTACK(done);
        if (!IS_ERR(kthread_run(helper, &done, "helper"))) wait_for_completion(&done);
      }`,
    bugs: [['wait_for_completion(&done)', 'wait_for_completion_killable(&done)', 'use-after-free']],
  },
  'a sleeper on a wait queue is woken after its condition is true': {
    code: `static DECLARE_WAIT_QUEUE_HEAD(queue); static bool ready;
      void one(void) { ready = true; wake_up(&queue); }
      void two(void) { if (wait_event_interruptible(queue, ready) == 0) BUG_ON(!ready); }`,
    bugs: [
      [
        'ready = true; wake_up(&queue);',
        'wake_up(&queue); ready = true;',
        'deadlock',
        /a wake-up on queue/,
      ],
    ],
  },
});

test("a deadlock's trace names each lock and each line", async () => {
  const { violation } = await verdictOf(`static DEFINE_MUTEX(a); static DECLARE_RWSEM(b);
    void one(void) { mutex_lock(&a);
      down_write(&b); up_write(&b); mutex_unlock(&a); }
    void two(void) { down_write(&b);
      mutex_lock(&a); mutex_unlock(&a); up_write(&b); }`);
  expect(violation.kind).toBe('deadlock');
  expect(violation.trace.join('\n')).toMatch(/page.md:4 .*waits for b, which .* holds/);
  expect(violation.trace.join('\n')).toMatch(/page.md:6 .*waits for a, which .* holds/);
});
