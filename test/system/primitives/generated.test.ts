// What `generate` writes for examples that use the primitives passes the strict compiler, and runs.
import { expect, test } from 'vitest';
import { emitted, folderWith, runGeneratedTests, typeErrors } from '../../generator/support.js';
import { pageOf } from './support.js';

const CODE = `struct job { int n; unsigned a : 1; struct delayed_work work; struct timer_list tick; struct hlist_node link; };
static DEFINE_IDR(ids); static DEFINE_XARRAY_ALLOC(xa); static DEFINE_HASHTABLE(table, 1);
static DEFINE_SEQLOCK(seq); static DEFINE_RWLOCK(rw); static DECLARE_RWSEM(sem); static DEFINE_SEMAPHORE(seat, 1);
static DECLARE_COMPLETION(done); static DECLARE_WAIT_QUEUE_HEAD(queue);
static void tick(struct timer_list *t) { complete(&done); }
static void run(struct work_struct *w) { mod_timer(&container_of(w, struct job, work.work)->tick, 1); }
void one(void) {
  struct job *j = kzalloc(sizeof(*j), GFP_KERNEL), *each, copy; unsigned long flags, index; u32 id; unsigned start;
  if (!j) return;
  INIT_DELAYED_WORK(&j->work, run); timer_setup(&j->tick, tick, 0);
  mod_delayed_work(system_wq, &j->work, 1); wait_for_completion(&done);
  flush_delayed_work(&j->work); flush_workqueue(system_wq); cancel_delayed_work_sync(&j->work); timer_shutdown_sync(&j->tick);
  j->a = 1; copy = *j; wait_event(queue, data_race(copy.a));
  if (idr_alloc_cyclic(&ids, j, 0, 0, GFP_KERNEL) == 0) idr_remove(&ids, 0);
  if (!xa_alloc(&xa, &id, j, xa_limit_31b, GFP_KERNEL)) xa_for_each(&xa, index, each) xa_erase(&xa, index);
  hash_add(table, &j->link, 3); hash_for_each_possible(table, each, link, 3) each->n++; hash_del(&j->link);
  write_lock_irqsave(&rw, flags); write_unlock_irqrestore(&rw, flags); down_read(&sem); up_read(&sem); down(&seat); up(&seat);
  do start = read_seqbegin(&seq); while (read_seqretry(&seq, start));
  rcu_barrier();
  kfree(j);
}`;

test('the generated test of such an example', async () => {
  const { files } = await emitted(pageOf(CODE));
  const folder = folderWith(Object.fromEntries(files));
  expect(await typeErrors(folder)).toEqual([]);
  const { passed, failed, skipped } = await runGeneratedTests(folder);
  expect({ failed, skipped }).toEqual({ failed: [], skipped: [] });
  expect(passed.filter((name) => name.includes('Example'))).toHaveLength(1);
});
