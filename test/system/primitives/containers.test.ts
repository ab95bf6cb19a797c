// hlist, hashtable, idr, ida and xarray, and the structs that a driver is handed.
import { expect, test } from 'vitest';
import { summary } from '../../generator/support.js';
import { testCases, verdictOf } from './support.js';

const ITEM = `struct item { int key; struct hlist_node link; struct rcu_head rcu; };
static struct item *make(int key) {
  struct item *it = kzalloc(sizeof(*it), GFP_KERNEL | __GFP_NOFAIL);
  it->key = key;
  return it;
}`;

testCases({
  'an hlist keeps its order': {
    code: `${ITEM} static HLIST_HEAD(head);
      static int digits(void) { struct item *it; int n = 0; hlist_for_each_entry(it, &head, link) n = n * 10 + it->key; return n; }
      void one(void) {
        struct item *a = make(1), *b = make(2), *it; struct hlist_node *next;
        hlist_add_head(&a->link, &head); hlist_add_head(&b->link, &head);
        hlist_add_before(&make(3)->link, &a->link); hlist_add_behind(&make(4)->link, &a->link);
        hlist_add_tail_rcu(&make(5)->link, &head);
        BUG_ON(digits() != 23145);
        hlist_replace_rcu(&b->link, &make(6)->link); kfree(b);
        hlist_del_init(&a->link); hlist_del_init(&a->link);
        BUG_ON(digits() != 6345 || !hlist_unhashed(&a->link)); kfree(a);
        hlist_for_each_entry_safe(it, next, &head, link) { hlist_del(&it->link); kfree(it); }
        BUG_ON(!hlist_empty(&head));
      }`,
    bugs: [
      ['hlist_del_init(&a->link);', 'hlist_del(&a->link);', 'invalid-pointer'],
      ['entry_safe(it, next,', 'entry(it,', 'use-after-free'],
    ],
  },
  'a list is spliced and walked from either end': {
    code: `struct cell { int key; struct list_head link; }; static LIST_HEAD(from); static LIST_HEAD(to);
      static void add(int key, struct list_head *head) {
        struct cell *c = kmalloc(...);
        if (c) c->key = key, list_add_tail(&c->link, head);
      }
      void one(void) {
        struct cell *c, *n; int last = 9;
        add(1, &from); add(2, &from); add(3, &to); list_splice_init(&from, &to);
        add(4, &from); list_splice_tail_init(&from, &to);
        list_for_each_entry_safe_reverse(c, n, &to, link) { BUG_ON(c->key >= last); last = c->key; list_del(&c->link); kfree(c); }
      }`,
    bugs: [['list_splice_tail_init', 'list_splice_init', 'assertion']],
  },
  'a hash table is read under RCU': {
    code: `${ITEM} static DEFINE_HASHTABLE(table, 2);
      void one(void) {
        struct item *a = make(7), *it; int bucket, n = 0;
        hash_add_rcu(table, &a->link, a->key);
        hash_for_each(table, bucket, it, link) n++;
        BUG_ON(n != 1 || hash_empty(table));
        hash_del_rcu(&a->link);
        kfree_rcu(a, rcu);
      }
      void two(void) {
        struct item *it;
        rcu_read_lock();
        hash_for_each_possible_rcu(table, it, link, 7) BUG_ON(it->key != 7);
        rcu_read_unlock();
      }`,
    bugs: [
      ['kfree_rcu(a, rcu)', 'kfree(a)', 'use-after-free'],
      ['possible_rcu', 'possible', 'data-race'],
    ],
  },
  'an idr gives the lowest free id, or the next one in turn': {
    code: `static DEFINE_IDR(ids); static DEFINE_IDA(numbers); static int a, b;
      #define GIVES(call, id) ({ int got = call; if (got == -ENOMEM) return; BUG_ON(got != (id)); })
      void one(void) {
        int id, sum = 0, *entry;
        GIVES(idr_alloc(&ids, &a, 5, 7, GFP_KERNEL), 5);
        GIVES(idr_alloc(&ids, NULL, 5, 7, GFP_KERNEL), 6);
        GIVES(idr_alloc(&ids, &a, 5, 7, GFP_KERNEL), -ENOSPC);
        GIVES(idr_alloc_cyclic(&ids, &b, 1, 3, GFP_KERNEL), 1);
        BUG_ON(idr_remove(&ids, 1) != &b || idr_find(&ids, 1) || idr_find(&ids, 5) != &a);
        GIVES(idr_alloc_cyclic(&ids, &b, 1, 3, GFP_KERNEL), 2);
        GIVES(idr_alloc_cyclic(&ids, &b, 1, 3, GFP_KERNEL), 1);
        BUG_ON(idr_replace(&ids, &b, 6) || PTR_ERR(idr_replace(&ids, &b, 9)) != -ENOENT);
        idr_for_each_entry(&ids, entry, id) sum = sum * 10 + id;
        BUG_ON(sum != 1256);
        GIVES(ida_alloc(&numbers, GFP_KERNEL), 0);
        GIVES(ida_alloc_max(&numbers, 0, GFP_KERNEL), -ENOSPC);
        ida_free(&numbers, 0);
        GIVES(ida_alloc(&numbers, GFP_KERNEL), 0);
      }`,
    bugs: [['if (got == -ENOMEM) return;', '', 'assertion']],
  },
  "an idr's writers need a lock": {
    code: `static DEFINE_IDR(ids); static DEFINE_SPINLOCK(lock); static int a;
      static void add(void) {
        idr_preload(GFP_KERNEL);
        spin_lock(&lock); idr_alloc(&ids, &a, 0, 0, GFP_NOWAIT); spin_unlock(&lock);
        idr_preload_end();
      }
      void one(void) { add(); }
      void two(void) { add(); }`,
    bugs: [[/spin_lock.*/, 'idr_alloc(&ids, &a, 0, 0, GFP_NOWAIT);', 'data-race']],
  },
  'an xarray stores, inserts and allocates': {
    code: `static DEFINE_XARRAY_ALLOC1(xa); static int a, b;
      void one(void) {
        unsigned long index, sum = 0; u32 id; int *entry;
        void *old = xa_store(&xa, 2, &a, GFP_KERNEL);
        if (xa_is_err(old)) { BUG_ON(xa_err(old) != -ENOMEM); return; }
        BUG_ON(old || xa_store(&xa, 2, &b, GFP_KERNEL) != &a || xa_insert(&xa, 2, &a, GFP_KERNEL) != -EBUSY);
        if (xa_alloc(&xa, &id, &a, xa_limit_32b, GFP_KERNEL)) return;
        BUG_ON(id != 1 || xa_cmpxchg(&xa, 1, &b, NULL, GFP_KERNEL) != &a || xa_load(&xa, 1) != &a);
        xa_for_each(&xa, index, entry) sum = sum * 10 + index;
        BUG_ON(sum != 12 || xa_erase(&xa, 1) != &a || xa_erase(&xa, 2) != &b || !xa_empty(&xa));
      }`,
    bugs: [['xa_is_err(old)', '0', 'assertion']],
  },
  "an xarray's lock keeps an entry in place": {
    code: `${ITEM} static DEFINE_XARRAY(xa);
      void one(void) {
        struct item *it = make(3);
        if (!xa_insert(&xa, 3, it, GFP_KERNEL)) xa_erase(&xa, 3);
        kfree(it);
      }
      void two(void) { xa_lock(&xa); struct item *it = xa_load(&xa, 3); if (it) it->key++; xa_unlock(&xa); }`,
    bugs: [
      [
        'if (it) it->key++; xa_unlock(&xa);',
        'xa_unlock(&xa); if (it) it->key++;',
        'use-after-free',
      ],
      ['it->key++', 'xa_erase(&xa, 3)', 'deadlock', /xa.xa_lock/],
    ],
  },
  'a file keeps what open gave it': {
    code: `${ITEM} static struct file opened; static struct inode node;
      static int item_open(struct inode *inode, struct file *file) { file->private_data = make(iminor(inode)); return 0; }
      static int item_close(struct inode *inode, struct file *file) { struct item *it = file->private_data; BUG_ON(it->key != 4); kfree(it); return 0; }
      static const struct file_operations fops = { .owner = THIS_MODULE, .open = item_open, .release = item_close };
      void one(void) { node.i_rdev = MKDEV(9, 4); fops.open(&node, &opened); fops.release(&node, &opened); }`,
    bugs: [['kfree(it);', 'file->private_data = NULL;', 'leak']],
  },
  "a page's own struct device, and its own completion with its own code, are kept": {
    code: `struct device { int mine; }; struct completion { int flag; };
      static void complete(struct completion *c) { c->flag = 5; }
      static struct device d; static struct completion c;
      void one(void) { d.mine = 1; complete(&c); BUG_ON(c.flag != 5); }`,
  },
});

test('a table that is full makes the search incomplete', async () => {
  const verdict = await verdictOf(`static DEFINE_IDA(numbers);
    void one(void) { while (ida_alloc(&numbers, GFP_KERNEL) >= 0); }`);
  expect(summary(verdict)).toMatch(/^incomplete: .*more than 8 entries/);
});
