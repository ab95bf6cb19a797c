// Documents in shapes other than the guide's, each right and then with a planted bug.
import { describe, expect, test } from 'vitest';
import { edit, ENTRIES, GUIDE, summary, verdictsOf } from './support.js';

const page = (...blocks) =>
  `${blocks.map((code) => (code.startsWith('```') ? code : `\`\`\`c\n${code}\n\`\`\``)).join('\n\n')}\n\n${ENTRIES}`;
const outcomes = async (...blocks) => (await verdictsOf(page(...blocks))).map(summary);

const CONN = `
struct conn { int id; struct kref users; struct list_head node; struct rcu_head rcu; };
static void conn_free(struct kref *k) { kfree(container_of(k, struct conn, users)); }
`;

const SHAPES = {
  'a list that owns a reference': {
    code: `${CONN}
      static LIST_HEAD(conns);
      static DEFINE_SPINLOCK(lock);
      struct conn *conn_new(int id) {
        struct conn *c = kmalloc_obj(*c);
        if (!c) return ERR_PTR(-ENOMEM);
        c->id = id;
        kref_init(&c->users);
        return c;
      }
      void conn_put(struct conn *c) { kref_put(&c->users, conn_free); }
      void conn_add(struct conn *c) {
        kref_get(&c->users); /* list */
        spin_lock(&lock); list_add_tail(&c->node, &conns); spin_unlock(&lock);
      }
      void conn_remove(struct conn *c) {
        spin_lock(&lock); list_del(&c->node); spin_unlock(&lock);
        conn_put(c); /* list */
      }
      struct conn *conn_find(int id) {
        struct conn *c;
        spin_lock(&lock);
        list_for_each_entry(c, &conns, node)
          if (c->id == id) { kref_get(&c->users); goto out; }
        c = NULL;
      out:
        spin_unlock(&lock);
        return c;
      }`,
    bugs: [
      ['conn_put(c); /* list */', '', 'leak'],
      ['kref_get(&c->users); goto', 'goto', 'use-after-free'],
      ['goto out;', 'return c;', 'lock-held'],
      ['if (!c) return ERR_PTR(-ENOMEM);', '', 'invalid-pointer'],
    ],
  },
  'a static pointer under RCU': {
    code: `${CONN}
      static struct conn __rcu *active;
      static void conn_late(struct rcu_head *head) { kfree(container_of(head, struct conn, rcu)); }
      static void conn_dead(struct kref *k) {
        struct conn *c = container_of(k, struct conn, users);
        call_rcu(&c->rcu, conn_late);
      }
      int active_id(void) {
        int id = -1;
        struct conn *c;
        rcu_read_lock();
        c = rcu_dereference(active);
        if (c && !kref_get_unless_zero(&c->users)) c = NULL;
        rcu_read_unlock();
        if (c) { id = c->id; kref_put(&c->users, conn_dead); }
        return id;
      }
      void deactivate(void) {
        struct conn *old = active;
        rcu_assign_pointer(active, NULL);
        if (old) kref_put(&old->users, conn_dead);
      }`.replace(/static void conn_free.*/, ''),
    bugs: [
      ['call_rcu(&c->rcu, conn_late);', 'conn_late(&c->rcu);', 'use-after-free'],
      [
        'if (c && !kref_get_unless_zero(&c->users)) c = NULL;',
        'if (c) kref_get(&c->users);',
        'get-on-zero',
      ],
      ['rcu_read_unlock();', '', /lock-held|deadlock/],
    ],
  },
  'a table passed as a parameter': {
    code: `
      typedef struct { struct kref ref; struct list_head link; } page_t;
      struct table { struct mutex lock; struct list_head buckets[2]; };
      static void noop(struct kref *ref) {}
      page_t *table_get(struct table *t, unsigned int key) {
        page_t *p;
        mutex_lock(&t->lock);
        p = list_first_entry_or_null(&t->buckets[key % 2], page_t, link);
        if (p) kref_get(&p->ref);
        mutex_unlock(&t->lock);
        return p;
      }
      void table_put(struct table *t, page_t *p) {
        mutex_lock(&t->lock); /* put */
        if (kref_put(&p->ref, noop)) { list_del(&p->link); kfree(p); }
        mutex_unlock(&t->lock); /* put */
      }`,
    bugs: [
      ['mutex_lock(&t->lock); /* put */', '', 'bad-unlock'],
      ['kfree(p);', 'kfree(p); kfree(p);', 'double-release'],
      ['kfree(p);', 'kfree(&p->link);', 'invalid-pointer'],
    ],
  },
  'a queue that consumers pop': {
    code: `${CONN}
      static LIST_HEAD(queue);
      static DEFINE_MUTEX(lock);
      void push(struct conn *c) { mutex_lock(&lock); list_add_tail(&c->node, &queue); mutex_unlock(&lock); }
      struct conn *pop(void) {
        struct conn *c;
        mutex_lock(&lock);
        c = list_first_entry_or_null(&queue, struct conn, node);
        if (c) list_del(&c->node);
        mutex_unlock(&lock);
        return c;
      }
      void conn_put(struct conn *c) { kref_put(&c->users, conn_free); }`,
    bugs: [['mutex_unlock(&lock); }', 'mutex_unlock(&lock); c->id = 1; }', 'use-after-free']],
  },
  'a function that starts threads in a loop': {
    code: `${CONN}
      static int work(void *arg) { struct conn *c = arg; WRITE_ONCE(c->id, 1); kref_put(&c->users, conn_free); return 0; }
      int fan_out(struct conn *c) {
        for (int i = 0; i < 2; i++) {
          kref_get(&c->users);
          if (IS_ERR(kthread_run(work, c, "work/%d", i))) {
            kref_put(&c->users, conn_free); /* undo */
            pr_err("thread %d of %d failed\\n", i, READ_ONCE(c->id));
            return -EAGAIN;
          }
        }
        return 0;
      }`,
    bugs: [
      ['kref_put(&c->users, conn_free); /* undo */', '', 'leak'],
      ['kref_put(&c->users, conn_free); return 0;', 'return 0;', 'leak'],
      ['WRITE_ONCE(c->id, 1);', 'c->id++;', 'data-race'],
      ['conn_free); return 0;', 'kfree); return 0;', 'forbidden-argument'],
    ],
  },
  'a child that holds its parent': {
    code: `${CONN}
      struct stream { struct kref ref; struct conn *conn; char *name; };
      static void stream_free(struct kref *ref) {
        struct stream *s = container_of(ref, struct stream, ref);
        kref_put(&s->conn->users, conn_free); /* parent */
        kfree(s->name); /* name */
        kmem_cache_free(streams, s);
      }
      struct stream *stream_open(struct conn *conn, const char *name) {
        struct stream *s = kmem_cache_zalloc(streams, GFP_KERNEL);
        if (!s) return NULL;
        s->name = kstrdup(name, GFP_KERNEL);
        if (!s->name || stream_setup(s) < 0) goto fail;
        kref_init(&s->ref);
        s->conn = conn_hold(conn);
        return s;
      fail:
        kfree(s->name);
        kfree(s); /* unmade */
        return NULL;
      }
      struct conn *conn_hold(struct conn *c) { kref_get(&c->users); return c; }
      void stream_close(struct stream *s) { kref_put(&s->ref, stream_free); }`,
    bugs: [
      ['kref_put(&s->conn->users, conn_free); /* parent */', '', 'leak'],
      ['conn_hold(conn);', 'conn;', 'use-after-free'],
      ['kfree(s->name); /* name */', '', 'leak'],
      ['kfree(s); /* unmade */', '', 'leak'],
    ],
  },
  'a work item, with guards and branches on its arguments': {
    code: `
      struct task { struct kref ref; struct mutex lock; struct work_struct work; bool paused; };
      static void task_free(struct kref *ref) { kfree(container_of(ref, struct task, ref)); }
      static void task_run(struct work_struct *work) {
        struct task *t = container_of(work, struct task, work);
        scoped_guard(mutex, &t->lock) {
          /* ... run t ... */
        }
        kref_put(&t->ref, task_free);
      }
      int task_kick(struct task *t, int size) {
        guard(mutex)(&t->lock);
        if (t->paused) return -EAGAIN;
        if (size > 4096) return -EINVAL;
        kref_get(&t->ref); /* work */
        if (!queue_work(system_wq, &t->work)) kref_put(&t->ref, task_free);
        return 0;
      }`,
    bugs: [
      ['if (size > 4096)', 'if (size > 4096 && kref_get_unless_zero(&t->ref))', 'leak'],
      [
        'if (t->paused) return -EAGAIN;',
        'if (t->paused) { kref_get(&t->ref); return -EAGAIN; }',
        'leak',
      ],
      ['task_free);\n      }', 'task_free);\n/* ... t ... */\n}', 'use-after-free'],
    ],
  },
  'a list that its constructor adds to': {
    code: `${CONN.replace(/static void conn_free.*/, '')}
      static LIST_HEAD(conns);
      static DEFINE_SPINLOCK(lock);
      static void conn_free(struct kref *k) {
        struct conn *c = container_of(k, struct conn, users);
        list_del(&c->node); spin_unlock(&lock); kfree(c);
      }
      void conn_put(struct conn *c) { kref_put_lock(&c->users, conn_free, &lock); }
      struct conn *conn_new(void) {
        struct conn *c = kmalloc(sizeof(struct conn), GFP_KERNEL | __GFP_NOFAIL);
        memset(c, 0, sizeof(*c));
        kref_init(&c->users);
        spin_lock_bh(&lock); list_add(&c->node, &conns); spin_unlock_bh(&lock);
        return c;
      }
      struct conn *conn_any(void) {
        guard(spinlock)(&lock);
        struct conn *c = list_first_entry_or_null(&conns, struct conn, node);
        if (c) kref_get(&c->users);
        return c;
      }`,
    bugs: [[/spin_lock_bh.*/, 'list_add(&c->node, &conns);', /use-after-free|invalid-pointer/]],
  },
  'a hand-off that can fail': {
    code: `${CONN}
      int offer(struct conn *c) {
        kref_get(&c->users);
        int err = enqueue(c);
        if (err) kref_put(&c->users, conn_free);
        return err;
      }`,
    bugs: [['if (err) kref_put(&c->users, conn_free);', '', 'leak']],
  },
  'a retry loop': {
    code: `${CONN}
      static atomic_t busy = ATOMIC_INIT(0);
      void conn_put(struct conn *c) {
      again:
        if (atomic_cmpxchg(&busy, 0, 1)) { cpu_relax(); goto again; }
        kref_put(&c->users, conn_free);
        atomic_set(&busy, 0);
      }`,
    bugs: [['atomic_set(&busy, 0);', '', /livelock|deadlock/]],
  },
};

describe.each(Object.entries(SHAPES))('%s', (_, { code, bugs }) => {
  test('holds', async () => expect(await outcomes(code)).toEqual(['holds']));
  test.each(bugs)('with %j as %j is caught', async (from, to, kind) => {
    const [outcome] = await outcomes(edit(code, from, to));
    expect(outcome).toMatch(typeof kind === 'string' ? new RegExp(`^${kind}$`) : kind);
  });
});

describe('bugs planted in the guide', () => {
  const RCU = 'Looking up without a lock';
  const LOCKED = 'Looking an object up';
  test.each([
    [
      'Handing an object to a thread',
      /\tkref_put\(&job->ref, job_release\);\n\treturn 0/,
      '\treturn 0',
      'leak',
    ],
    [
      'Handing an object to a thread',
      /\tkref_get\(&job->ref\);\n\tthread/,
      '\tthread',
      'use-after-free',
    ],
    ['The first reference', 'kref_init(&job->ref);\n```', '```', 'leak'],
    [LOCKED, '\tkref_put(&font->ref, font_release);\n', '', 'leak'],
    [
      LOCKED,
      /\tmutex_lock.*\n(?=\tkref_put)[^}]*/,
      '\tkref_put(&font->ref, font_release);\n',
      'get-on-zero',
    ],
    [LOCKED, '\tlist_del(&font->node);\n', '', 'use-after-free'],
    [RCU, 'kfree_rcu(font, rcu)', 'kfree(font)', 'use-after-free'],
    [
      RCU,
      /\trcu_read_lock\(\);\n[^]*?unlock\(\);/,
      '\tfont = list_first_or_null_rcu(&fonts, struct font, node);\n\tif (font && !kref_get_unless_zero(&font->ref))\n\t\tfont = NULL;',
      'use-after-free',
    ],
    [
      RCU,
      /\tmutex_lock.*\n\tlist_del_rcu.*\n.*\n/,
      '\tlist_del_rcu(&font->node);\n',
      /use-after-free|invalid-pointer/,
    ],
    ['Moving a reference (1)', 'kref_get(&job->ref);\nspool', 'spool', 'use-after-free'],
  ])('%s: %s', async (title, from, to, kind) => {
    const [verdict] = await verdictsOf(edit(GUIDE, from, to), (example) => example.title === title);
    expect(summary(verdict)).toMatch(kind);
  });
});

describe('informal blocks', () => {
  test('a lookup is paired with a put from a later block', async () => {
    const declarations = 'struct n { struct kref r; struct list_head l; };\nstatic LIST_HEAD(all);';
    const lookup = `struct n *any(void) {
      mutex_lock(&m);
      struct n *x = list_first_entry_or_null(&all, struct n, l);
      if (x) kref_get(&x->r);
      mutex_unlock(&m);
      return x;
    }`;
    const put = `static void gone(struct kref *r) { struct n *x = container_of(r, struct n, r); list_del(&x->l); mutex_unlock(&m); kfree(x); }
      void drop(struct n *x) { kref_put_mutex(&x->r, gone, &m); }`;
    expect(await outcomes(declarations, lookup, put)).toEqual(['holds', 'holds', 'holds']);
  });

  test('bare statements that look an object up race with its owner', async () => {
    const shared = `${CONN.replace('{ kfree', '{ list_del(&container_of(k, struct conn, users)->node); kfree')}
      static LIST_HEAD(conns);
      void conn_put(struct conn *c) { mutex_lock(&m); kref_put(&c->users, conn_free); mutex_unlock(&m); }`;
    const lookup =
      'c = list_first_entry_or_null(&conns, struct conn, node);\nif (c)\n\tkref_get(&c->users);';
    const locked = `mutex_lock(&m);\n${lookup}\nmutex_unlock(&m);`;
    expect(await outcomes(shared, locked, lookup)).toEqual([
      'holds',
      'holds',
      expect.stringMatching(/use-after-free|get-on-zero/),
    ]);
  });

  test('dots stand for members that the code goes on to use', async () => {
    expect(
      await outcomes(
        'struct s { ... struct kref k; };',
        'p->size = 3;\nspin_lock(&p->lock);\nspin_lock(&p->lock);',
      ),
    ).toEqual(['holds', 'deadlock']);
  });

  test('an undeclared callee takes the reference, unless it is said to borrow', async () => {
    const code = 'inspect(thing);\nkref_put(&thing->k, thing_free);';
    const prototype = 'void inspect(const struct thing *);\nstruct thing { struct kref k; };';
    expect(await outcomes(code)).toEqual(['use-after-free']);
    expect(await outcomes(`\`\`\`c borrows=inspect\n${code}\n\`\`\``)).toEqual(['holds']);
    expect(await outcomes(`${prototype}\n${code}`)).toEqual(['holds']);
  });

  test('bare statements that hand off may keep one reference, and no more', async () => {
    const start = 'kref_get(&p->k);\nif (IS_ERR(kthread_run(worker, p, "w")))\n';
    expect(await outcomes(`${start}kref_put(&p->k, gone);`, `${start}return;`)).toEqual([
      'holds',
      'leak',
    ]);
  });

  test('a stated scenario replaces the one that the shape suggests', async () => {
    const code = `static int hits;\nvoid hit(void) { hits = hits + 1; WARN_ON(hits > 1); }`;
    expect(await outcomes(code)).toEqual(['holds']);
    expect(await outcomes(`\`\`\`c thread=hit thread="hit();"\n${code}\n\`\`\``)).toEqual([
      'assertion',
    ]);
    expect(
      await outcomes(`\`\`\`c setup="hits = -1" thread=hit thread=hit\n${code}\n\`\`\``),
    ).toEqual(['data-race']);
  });
});

describe('what never counts as passing', () => {
  test.each([
    ['asm("nop");', 'inline assembly is not supported', 2],
    ['kref_get(&p->k);\nfrobnicate();', 'frobnicate() has no definition', 3],
    ['kref_get(&p->k;', 'is missing', 2],
    ['void f(void) {\n\tdouble d = 0.5;\n}', 'the variable d, of type double, is not supported', 3],
    [
      'struct s { struct kref k; };\nvoid f(struct s *s) {\n\tkref_get(s);\n}',
      'a conversion from struct s * to struct kref *',
      4,
    ],
    [`${CONN.replace('kfree', 'dispose')}`, 'dispose() may be what frees the object', 4],
    ['if (!offer(p))\n\tkref_put(&p->k, gone);', 'whether 0 means success', 2],
    ['int f(int x);', 'there is nothing here to run', 2],
    [
      `struct s { struct kref k; };\nvoid late(struct rcu_head *h) { asm(""); }\nvoid f(void) {}`,
      'never reaches late()',
      3,
    ],
  ])('%j', async (code, reason, line) => {
    const [verdict] = await verdictsOf(page(code));
    expect(verdict).toMatchObject({
      verdict: 'untranslated',
      reason: expect.stringContaining(reason),
      position: { line },
    });
  });

  test('a lookup that never finds anything', async () => {
    const blind = edit(SHAPES['a list that owns a reference'].code, 'c->id == id', 'c->id != id');
    expect(await outcomes(blind)).toEqual([expect.stringMatching(/^incomplete: no lookup finds/)]);
  });
});
