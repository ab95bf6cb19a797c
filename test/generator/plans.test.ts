// Ordinary driver code with no annotation: each piece holds, and each bug planted in it is caught.
import { describe, expect, test } from 'vitest';
import { annotationOf } from '../../generator/extract/annotation.js';
import { edit, ENTRIES, folderWith, krefgen, summary, verdictsOf } from './support.js';

const outcomeOf = async (code) =>
  summary((await verdictsOf(`\`\`\`c\n${code}\n\`\`\`\n\n${ENTRIES}`))[0]);

const DEV = `
struct dev { struct kref ref; int id; int state; struct mutex lock; struct hlist_node hash; };
static void dev_free(struct kref *k) { kfree(container_of(k, struct dev, ref)); }
`;

const SHAPES = {
  'an atomic_t count': {
    code: `struct buf { atomic_t users; int size; };
      void buf_get(struct buf *b) { atomic_inc(&b->users); }
      void buf_put(struct buf *b) { if (atomic_dec_and_test(&b->users)) kfree(b); }`,
    bugs: [
      [
        'if (atomic_dec_and_test(&b->users))',
        'atomic_dec(&b->users); if (!atomic_read(&b->users))',
        /use-after-free|double-release/,
      ],
    ],
  },
  'a plain count under a lock': {
    code: `struct item { struct list_head link; int users; int id; };
      static LIST_HEAD(items);
      static DEFINE_SPINLOCK(lock);
      struct item *item_find(int id) {
        struct item *i;
        spin_lock(&lock);
        list_for_each_entry(i, &items, link)
          if (i->id == id) { i->users++; spin_unlock(&lock); return i; }
        spin_unlock(&lock);
        return NULL;
      }
      void item_put(struct item *i) {
        spin_lock(&lock);
        if (--i->users == 0) { list_del(&i->link); kfree(i); }
        spin_unlock(&lock); /* put */
      }`,
    bugs: [
      ['i->users++; spin_unlock(&lock);', 'spin_unlock(&lock); i->users++;', /use-after-free|leak/],
      ['i->users++; ', '', /use-after-free/],
    ],
  },
  'objects that a lock alone guards': {
    code: `struct route { struct list_head link; int id; int hops; };
      static LIST_HEAD(routes);
      static DEFINE_MUTEX(lock);
      static struct route *find(int id) {
        struct route *r;
        list_for_each_entry(r, &routes, link) if (r->id == id) return r;
        return NULL;
      }
      int route_add(int id) {
        struct route *r = kzalloc(sizeof(*r), GFP_KERNEL);
        if (!r) return -ENOMEM;
        r->id = id;
        mutex_lock(&lock); list_add(&r->link, &routes); mutex_unlock(&lock);
        return 0;
      }
      void route_del(int id) {
        mutex_lock(&lock);
        struct route *r = find(id);
        if (r) list_del(&r->link);
        mutex_unlock(&lock);
        kfree(r);
      }
      int route_hops(int id) {
        mutex_lock(&lock);
        struct route *r = find(id);
        int hops = r ? r->hops : -1; mutex_unlock(&lock);
        return hops;
      }`,
    bugs: [
      [
        'int hops = r ? r->hops : -1; mutex_unlock(&lock);',
        'mutex_unlock(&lock); int hops = r ? r->hops : -1;',
        /use-after-free/,
      ],
      ['kfree(r);', '', /leak/],
    ],
  },
  'a refcount_t in an xarray': {
    code: `struct ctx { refcount_t refs; u32 id; struct rcu_head rcu; };
      static DEFINE_XARRAY_ALLOC(all);
      void ctx_put(struct ctx *c) { if (refcount_dec_and_test(&c->refs)) kfree_rcu(c, rcu); }
      int ctx_new(void) {
        struct ctx *c = kzalloc(sizeof(*c), GFP_KERNEL);
        if (!c) return -ENOMEM;
        refcount_set(&c->refs, 1);
        int err = xa_alloc(&all, &c->id, c, xa_limit_32b, GFP_KERNEL);
        if (err) kfree(c);
        return err;
      }
      struct ctx *ctx_find(u32 id) {
        rcu_read_lock();
        struct ctx *c = xa_load(&all, id);
        if (c && !refcount_inc_not_zero(&c->refs)) c = NULL;
        rcu_read_unlock();
        return c;
      }
      void ctx_close(u32 id) { struct ctx *c = xa_erase(&all, id); if (c) ctx_put(c); }`,
    bugs: [
      ['kfree_rcu(c, rcu)', 'kfree(c)', /use-after-free/],
      ['if (c) ctx_put(c);', '', /leak/],
    ],
  },
  'a hash table that finds or makes': {
    code: `${DEV.replace(/static void dev_free.*/, '')}
      static DEFINE_HASHTABLE(devs, 2);
      static DEFINE_MUTEX(lock);
      static void dev_free(struct kref *k) {
        struct dev *d = container_of(k, struct dev, ref);
        hash_del(&d->hash); mutex_unlock(&lock); kfree(d);
      }
      struct dev *dev_get(int id) {
        struct dev *d;
        guard(mutex)(&lock);
        hash_for_each_possible(devs, d, hash, id)
          if (d->id == id) { kref_get(&d->ref); return d; }
        d = kzalloc(sizeof(*d), GFP_KERNEL);
        if (!d) return NULL;
        kref_init(&d->ref);
        d->id = id;
        hash_add(devs, &d->hash, id);
        return d;
      }
      void dev_put(struct dev *d) { kref_put_mutex(&d->ref, dev_free, &lock); }`,
    bugs: [
      ['kref_get(&d->ref); ', '', /use-after-free/],
      ['d->id = id;', 'd->id = id; kref_get(&d->ref);', /leak/],
    ],
  },
  'a pointer that is replaced': {
    code: `${DEV}
      static struct dev *chosen;
      static DEFINE_SPINLOCK(lock);
      void choose_dev(struct dev *d) {
        kref_get(&d->ref);
        spin_lock(&lock);
        struct dev *old = chosen;
        chosen = d;
        spin_unlock(&lock);
        if (old) kref_put(&old->ref, dev_free);
      }
      struct dev *chosen_dev(void) {
        spin_lock(&lock);
        struct dev *d = chosen;
        if (d) kref_get(&d->ref); spin_unlock(&lock);
        return d;
      }`,
    bugs: [
      ['if (old) kref_put(&old->ref, dev_free);', '', /leak/],
      [
        'if (d) kref_get(&d->ref); spin_unlock(&lock);',
        'spin_unlock(&lock); if (d) kref_get(&d->ref);',
        /use-after-free|get-on-zero/,
      ],
    ],
  },
  'work that is cancelled before a free': {
    code: `struct poll { struct delayed_work work; int rounds; };
      static void poll_run(struct work_struct *w) { container_of(to_delayed_work(w), struct poll, work)->rounds++; }
      struct poll *poll_new(void) {
        struct poll *p = kzalloc(sizeof(*p), GFP_KERNEL);
        if (p) INIT_DELAYED_WORK(&p->work, poll_run);
        return p;
      }
      void poll_start(struct poll *p) { schedule_delayed_work(&p->work, HZ); }
      void poll_free(struct poll *p) { cancel_delayed_work_sync(&p->work); kfree(p); }`,
    bugs: [['work_sync', 'work', /use-after-free/]],
  },
  'a timer that holds a reference': {
    code: `struct link { struct kref ref; struct timer_list timer; };
      static void link_free(struct kref *k) { kfree(container_of(k, struct link, ref)); }
      static void expire(struct timer_list *t) { struct link *l = from_timer(l, t, timer); kref_put(&l->ref, link_free); }
      void arm(struct link *l) { kref_get(&l->ref); if (mod_timer(&l->timer, jiffies + 1)) kref_put(&l->ref, link_free); }
      void disarm(struct link *l) { if (del_timer(&l->timer)) kref_put(&l->ref, link_free); }`,
    bugs: [
      ['if (del_timer(&l->timer))', 'del_timer(&l->timer);', /use-after-free|underflow/],
      ['if (del_timer(&l->timer)) kref_put(&l->ref, link_free);', 'del_timer(&l->timer);', /leak/],
      [
        /void arm.*/,
        'void arm(struct link *l) { mod_timer(&l->timer, jiffies + 1); }',
        /use-after-free|underflow/,
      ],
    ],
  },
  'helpers that borrow': {
    code: `${DEV}
      int dev_start(struct dev *d) {
        mutex_lock(&d->lock);
        int err = power_up(d);
        if (!err) d->state = 1;
        mutex_unlock(&d->lock);
        return err;
      }
      int dev_state(struct dev *d) { guard(mutex)(&d->lock); return d->state; }
      void dev_close(struct dev *d) { power_down(d); kref_put(&d->ref, dev_free); }`,
    bugs: [
      ['if (!err) d->state = 1;', 'if (err) return err;', /lock-held|deadlock/],
      ['guard(mutex)(&d->lock);', '', /data-race/],
      ['kref_put(&d->ref, dev_free);', 'kref_put(&d->ref, dev_free); d->id = 0;', /use-after-free/],
    ],
  },
  'a probe with an error path': {
    code: `${DEV}
      struct dev *probe(void) {
        struct dev *d = kzalloc(sizeof(*d), GFP_KERNEL);
        if (!d) return NULL;
        kref_init(&d->ref);
        if (reset(d) < 0) { kref_put(&d->ref, dev_free); return NULL; }
        return d;
      }`,
    bugs: [
      ['dev_free); return NULL;', 'dev_free); kfree(d); return NULL;', /double-release/],
      ['kref_put(&d->ref, dev_free);', '', /leak/],
    ],
  },
  'a file that holds an object': {
    code: `${DEV}
      static struct dev *only;
      static DEFINE_MUTEX(lock);
      static int dev_open(struct inode *inode, struct file *file) {
        guard(mutex)(&lock);
        if (!only) return -ENODEV;
        kref_get(&only->ref);
        file->private_data = only;
        return 0;
      }
      static long dev_ioctl(struct file *file, unsigned int cmd, unsigned long arg) { struct dev *d = file->private_data; return d->id; }
      static int dev_release(struct inode *inode, struct file *file) { struct dev *d = file->private_data; kref_put(&d->ref, dev_free); return 0; }
      void unplug(struct dev *d) { mutex_lock(&lock); only = NULL; mutex_unlock(&lock); kref_put(&d->ref, dev_free); }`,
    bugs: [
      ['kref_get(&only->ref);', '', /use-after-free/],
      ['kref_put(&d->ref, dev_free); return 0;', 'return 0;', /leak/],
      [
        'mutex_unlock(&lock); kref_put(&d->ref, dev_free);',
        'mutex_unlock(&lock); kfree(d);',
        /use-after-free/,
      ],
    ],
  },
  'a list that is filled and flushed': {
    code: `${DEV.replace('struct hlist_node hash', 'struct list_head link')}
      static LIST_HEAD(devs);
      static DEFINE_MUTEX(lock);
      int dev_add(struct dev *d) {
        struct dev *other;
        guard(mutex)(&lock);
        list_for_each_entry(other, &devs, link) if (other->id == d->id) return -EEXIST;
        kref_get(&d->ref);
        list_add(&d->link, &devs);
        return 0;
      }
      void flush(void) {
        struct dev *d, *next;
        guard(mutex)(&lock);
        list_for_each_entry_safe(d, next, &devs, link) { list_del(&d->link); kref_put(&d->ref, dev_free); }
      }`,
    bugs: [
      ['return -EEXIST;', '{ kref_get(&d->ref); return -EEXIST; }', /leak/],
      [
        'list_del(&d->link); kref_put(&d->ref, dev_free);',
        'kref_put(&d->ref, dev_free); list_del(&d->link);',
        /use-after-free/,
      ],
    ],
  },
  'a flag that the last call sets': {
    code: `${DEV}
      int dev_io(struct dev *d) {
        kref_get(&d->ref);
        if (READ_ONCE(d->state)) { kref_put(&d->ref, dev_free); return -ENODEV; }
        kref_put(&d->ref, dev_free);
        return 0;
      }
      void dev_kill(struct dev *d) { WRITE_ONCE(d->state, 1); kref_put(&d->ref, dev_free); }`,
    bugs: [['kref_put(&d->ref, dev_free); return -ENODEV;', 'return -ENODEV;', /leak/]],
  },
  'a thread that puts': {
    code: `${DEV}
      static int run(void *arg) { struct dev *d = arg; d->state = 1; kref_put(&d->ref, dev_free); return 0; }
      void dev_start(struct dev *d) {
        kref_get(&d->ref);
        if (IS_ERR(kthread_run(run, d, "run"))) kref_put(&d->ref, dev_free);
      }`,
    bugs: [['kref_put(&d->ref, dev_free); return 0;', 'return 0;', /leak/]],
  },
  'an interrupt handler': {
    code: `static DEFINE_SPINLOCK(l); static int events;
      static irqreturn_t isr(int irq, void *data) { spin_lock(&l); events++; spin_unlock(&l); return IRQ_HANDLED; }
      void reset(void) { spin_lock_irq(&l); events = 0; spin_unlock_irq(&l); }`,
    bugs: [[/_irq\(/g, '(', /deadlock/]],
  },
  'two locks': {
    code: `static DEFINE_MUTEX(a); static DEFINE_MUTEX(b); static int total;
      void up_one(void) { mutex_lock(&a); mutex_lock(&b); total++; mutex_unlock(&b); mutex_unlock(&a); }
      void down_one(void) { mutex_lock(&a); mutex_lock(&b); total--; mutex_unlock(&b); mutex_unlock(&a); }`,
    bugs: [
      [
        'mutex_lock(&a); mutex_lock(&b); total--',
        'mutex_lock(&b); mutex_lock(&a); total--',
        /deadlock/,
      ],
    ],
  },
  'a lone counter': {
    code: 'static DEFINE_SPINLOCK(l); static int hits;\nvoid hit(void) { spin_lock(&l); hits++; spin_unlock(&l); }',
    bugs: [['spin_lock(&l); hits++; spin_unlock(&l);', 'hits++;', /data-race/]],
  },
};

describe.each(Object.entries(SHAPES))('%s', (_, { code, bugs }) => {
  test('holds', async () => expect(await outcomeOf(code)).toBe('holds'));
  test.each(bugs)('with %s as %j is caught', async (from, to, kind) => {
    expect(await outcomeOf(edit(code, from, to))).toMatch(kind);
  });
});

const fenced = (code) => `\`\`\`c\n${code}\n\`\`\`\n\n`;

test.each(['a pointer that is replaced', 'a file that holds an object'])(
  'the plan of %s gives the same search as an annotation and as an override',
  async (shape) => {
    const page = fenced(SHAPES[shape].code) + ENTRIES;
    const [{ plan, states }] = await verdictsOf(page);
    const annotated = `<!-- krefgen:\n${annotationOf(plan).join('\n')}\n-->\n${page}`;
    const overrides = JSON.stringify({
      version: 1,
      examples: [{ containing: ['dev_free'], scenario: plan }],
    });
    for (const files of [annotated, { 'page.md': page, 'page.overrides.json': overrides }]) {
      const [verdict] = await verdictsOf(files);
      expect(verdict).toMatchObject({ verdict: 'holds', states, example: { scenario: plan } });
    }
  },
);

test('a verdict says when the other reading of a helper would change it', async () => {
  const code = `${DEV}void poke(struct dev *d) { stash(d); d->state = 1; }`;
  const [{ violation, assumptions }] = await verdictsOf(fenced(code) + ENTRIES);
  expect(violation.kind).toBe('use-after-free');
  expect(assumptions[0]).toMatchObject({
    about: 'helper',
    otherwise: { annotation: 'borrows=stash', verdict: 'holds' },
  });
});

test.each(['frobnicate(x);', 'int twice(int n) { return 2 * n; }', 'static int n;\nn++;'])(
  'nothing could fail in %j, so it does not hold',
  async (code) => expect(await outcomeOf(code)).toMatch(/^untranslated: nothing was checked/),
);

test('verify takes a page alone or a C file, and fails if it checks nothing', async () => {
  const code = `${DEV}void dev_close(struct dev *d) { kref_put(&d->ref, dev_free); }`;
  const folder = folderWith({
    'alone.md': fenced(code),
    'driver.c': `#include <linux/kref.h>\n${edit(code, 'dev_free); }', 'dev_free); d->id = 0; }')}`,
    'prose.md': '# Notes\n\nNo code.\n',
  });
  const [alone, driver, prose] = await Promise.all(
    ['alone.md', 'driver.c', 'prose.md'].map((name) => krefgen(folder, 'verify', name, '--plan')),
  );
  expect(alone).toMatchObject({ status: 0, stdout: expect.stringContaining('thread-owner="') });
  expect(driver).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('violated (use-after-free)'),
  });
  expect(prose).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('nothing was checked'),
  });
});

test('a later number is tried on its own, and a branch that nothing reaches is named', async () => {
  const page = (test) =>
    fenced(`
    struct ctx { struct kref ref; int id; bool banned; };
    static DEFINE_IDR(all);
    static DEFINE_MUTEX(lock);
    static void ctx_release(struct kref *ref) { kfree(container_of(ref, struct ctx, ref)); }
    int ctx_create(void) {
      struct ctx *c = kzalloc(sizeof(*c), GFP_KERNEL);
      if (!c) return -ENOMEM;
      kref_init(&c->ref);
      mutex_lock(&lock);
      int id = idr_alloc(&all, c, 1, 0, GFP_KERNEL);
      mutex_unlock(&lock);
      if (id < 0) kref_put(&c->ref, ctx_release);
      return id;
    }
    int ctx_check(int id, int level) {
      mutex_lock(&lock);
      struct ctx *c = idr_find(&all, id);
      if (c) kref_get(&c->ref);
      mutex_unlock(&lock);
      if (!c) return -ENOENT;
      if (${test}) return -EINVAL;
      kref_put(&c->ref, ctx_release);
      return 0;
    }
    void ctx_destroy(int id) {
      mutex_lock(&lock);
      struct ctx *c = idr_remove(&all, id);
      mutex_unlock(&lock);
      if (c) kref_put(&c->ref, ctx_release);
    }`) + ENTRIES;
  const [leaking] = await verdictsOf(page('level > 19'));
  expect(leaking.violation.kind).toBe('leak');
  const text = page('c->banned');
  const line = text.split('\n').findIndex((each) => each.includes('c->banned')) + 1;
  const [{ assumptions }] = await verdictsOf(text);
  expect(assumptions.filter(({ about }) => about === 'unreached')).toMatchObject([
    { text: expect.stringContaining(`at line ${line} is`) },
  ]);
});
