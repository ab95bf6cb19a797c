// For each kernel API, a function that sets objects up and gives the calls that can come next.
// Each of those keeps to the API's rules, so that both sides have defined behaviour.
import { C, same, spin_is_locked, spin_lock, spin_unlock } from 'krefgen/runtime';

const words = (text) => text.trim().split(/\s+/);
const each = (names, step) => words(names).map((name) => () => step(name));

function chain(first, isEnd = (node) => node === null) {
  const nodes = [];
  for (let node = first; !isEnd(node); node = node.next) nodes.push(node);
  return nodes;
}

/** The heads and nodes of lists, and ways to pick among them. A pick that finds none ends the step. */
function lists(twins, pick, [headClass, nodeClass], entriesOf) {
  const [heads, nodes] = [twins.place(headClass, 3), twins.place(nodeClass, 12)];
  const listed = () => heads.flatMap(entriesOf);
  const other = (head, suits = () => true) => pick(heads.filter((it) => it !== head && suits(it)));
  return {
    heads,
    other,
    head: () => pick(heads),
    full: () => pick(heads.filter((head) => entriesOf(head)[0])),
    empty: (beside) => other(beside, (head) => !entriesOf(head)[0]),
    entry: (head) => pick(head ? entriesOf(head) : listed()),
    free: () => pick(nodes.filter((node) => !listed().some((entry) => same(entry, node)))),
  };
}

const ringOf = (head) => chain(head.next, (node) => same(node, head));

function bothLists(twins, pick) {
  const ring = lists(twins, pick, ['ListHead', 'ListHead'], ringOf);
  const reset = (head) => [0, 4].forEach((offset) => twins.poke(head, offset, head.byteOffset));
  ring.heads.forEach(reset);
  return {
    ring,
    reset,
    hash: lists(twins, pick, ['HlistHead', 'HlistNode'], (head) => chain(head.first)),
  };
}

function list(twins, pick) {
  const { ring, reset, hash } = bothLists(twins, pick);
  const call = twins.call.bind(twins);
  const within = (name, head, ...rest) => call(name, ring.entry(head), ...rest, head);
  return [
    ...each('list_add list_add_tail list_add list_add_tail', (name) =>
      call(name, ring.free(), ring.head()),
    ),
    ...each('list_del list_del_init list_del_init_careful __list_del_clearprev', (name) =>
      call(name, ring.entry()),
    ),
    ...each('list_replace list_replace_init', (name) => call(name, ring.entry(), ring.free())),
    ...each('list_move list_move_tail', (name) => call(name, ring.entry(), ring.head())),
    ...each('list_is_first list_is_last list_is_head list_rotate_to_front', (name) =>
      within(name, ring.full()),
    ),
    ...each(
      'list_empty list_empty_careful list_is_singular list_rotate_left list_count_nodes',
      (name) => call(name, ring.head()),
    ),
    ...each('list_cut_position list_cut_before', (name, head = ring.full()) =>
      call(name, ring.empty(head), head, ring.entry(head)),
    ),
    ...each(
      'list_splice list_splice_tail',
      (name, head = ring.head()) => (call(name, head, ring.other(head)), reset(head)),
    ),
    ...each('list_splice_init list_splice_tail_init', (name, head = ring.head()) =>
      call(name, head, ring.other(head)),
    ),
    (entry = ring.entry()) =>
      call('list_swap', entry, pick(ring.heads.flatMap(ringOf).filter((it) => !same(it, entry)))),
    (head = ring.full()) =>
      call('list_bulk_move_tail', ring.other(head), ring.entry(head), head.prev),
    () => call('INIT_LIST_HEAD', ring.free()),
    ...each('hlist_add_head hlist_add_head', (name) => call(name, hash.free(), hash.head())),
    ...each('hlist_add_before hlist_add_behind', (name) => call(name, hash.free(), hash.entry())),
    ...each('hlist_del hlist_del_init', (name) => call(name, hash.entry())),
    ...each('hlist_unhashed hlist_unhashed_lockless', (name) =>
      call(name, pick([hash.entry, hash.free])()),
    ),
    ...each('hlist_empty hlist_count_nodes', (name) => call(name, hash.head())),
    (node = hash.free()) =>
      words('INIT_HLIST_NODE hlist_add_fake hlist_fake').forEach((name) => call(name, node)),
    () => call('hlist_is_singular_node', hash.entry(), hash.head()),
    (head = hash.head()) => call('hlist_move_list', head, hash.empty(head)),
    (head = hash.full()) =>
      call('hlist_splice_init', head, chain(head.first).at(-1), hash.other(head)),
  ];
}

function rculist(twins, pick) {
  const { ring, reset, hash } = bothLists(twins, pick);
  const call = twins.call.bind(twins);
  return [
    ...each('list_add_rcu list_add_tail_rcu', (name) => call(name, ring.free(), ring.head())),
    () => call('list_del_rcu', ring.entry()),
    () => call('list_replace_rcu', ring.entry(), ring.free()),
    (head = ring.head()) => (call('list_splice_rcu', head, ring.other(head)), reset(head)),
    ...each('list_splice_init_rcu list_splice_tail_init_rcu', (name, head = ring.head()) =>
      call(name, head, ring.other(head), 'nothing'),
    ),
    (head = ring.full(), into = ring.other(head)) =>
      call('__list_splice_init_rcu', head, into, into.next, 'nothing'),
    ...each('hlist_add_head_rcu hlist_add_tail_rcu', (name) =>
      call(name, hash.free(), hash.head()),
    ),
    ...each('hlist_add_before_rcu hlist_add_behind_rcu', (name) =>
      call(name, hash.free(), hash.entry()),
    ),
    ...each('hlist_del_rcu hlist_del_init_rcu', (name) => call(name, hash.entry())),
    () => call('hlist_replace_rcu', hash.entry(), hash.free()),
    (head = hash.full()) =>
      call(
        'hlists_swap_heads_rcu',
        head,
        hash.other(head, (it) => it.first),
      ),
  ];
}

function llist(twins, pick) {
  const { head, free, entry, empty } = lists(twins, pick, ['LlistHead', 'LlistNode'], ({ first }) =>
    chain(first),
  );
  const call = twins.call.bind(twins);
  return [
    ...each('llist_add llist_add llist_add __llist_add', (name) => call(name, free(), head())),
    ...each('llist_empty llist_del_first llist_del_first_init', (name) => call(name, head())),
    () => call('init_llist_head', empty()),
    () => call('llist_del_first_this', head(), entry()),
    (node = free()) => (
      call('init_llist_node', node),
      call('llist_on_list', pick([node, entry()]))
    ),
    (last = call('llist_del_all', head())) =>
      last && call('llist_add_batch', call('llist_reverse_order', last), last, head()),
  ];
}

const near = (pick, ...edges) => (pick(edges) + pick([0, 0, 1, -1, 2])) | 0;

/** Runs `step`, and then frees any of the locks that it left held. */
const unlocking = (twins, locks, step) => () => {
  step();
  for (const lock of locks.filter(spin_is_locked)) spin_unlock(lock);
  for (const lock of locks) twins.poke(lock, 0, 0);
};

function refcount(twins, pick) {
  const [[count], [lock], [flags]] = ['Refcount', 'Spinlock', 'Uint32'].map((name) =>
    twins.place(name),
  );
  const call = twins.call.bind(twins);
  return [
    ...each('refcount_set refcount_set_release', (name) =>
      call(name, count, near(pick, 0, 1, 3, 2 ** 31 - 1, 0xc0000000)),
    ),
    ...each(
      'refcount_add refcount_add_not_zero refcount_add_not_zero_acquire refcount_sub_and_test',
      (name) => call(name, near(pick, 1, 2), count),
    ),
    ...each(
      `refcount_read refcount_inc refcount_inc_not_zero refcount_inc_not_zero_acquire refcount_dec
      refcount_dec_and_test refcount_dec_if_one refcount_dec_not_one`,
      (name) => call(name, count),
    ),
    ...each('refcount_dec_and_lock refcount_dec_and_mutex_lock', (name) => call(name, count, lock)),
    () => call('refcount_dec_and_lock_irqsave', count, lock, flags),
  ].map((step) => unlocking(twins, [lock], step));
}

function rcuref(twins, pick) {
  const [ref] = twins.place('Rcuref');
  const edge = () => near(pick, 0, 1, 2 ** 31, 0xa0000000, 0xc0000000, 0xe0000000) >>> 0;
  return [
    ...each('rcuref_init rcuref_put_slowpath', (name) => twins.call(name, ref, edge())),
    ...each('rcuref_read rcuref_get rcuref_put rcuref_put_rcusafe rcuref_get_slowpath', (name) =>
      twins.call(name, ref),
    ),
  ];
}

function lockref(twins, pick) {
  const [ref] = twins.place('Lockref');
  const held = (name) => () => {
    spin_lock(ref.lock);
    twins.poke(ref, 0, C.Int32.load(ref, 0));
    twins.call(name, ref);
  };
  return [
    () => twins.poke(ref, 4, near(pick, 0, 1, 2, -128, 2 ** 31 - 1)),
    ...each(
      'lockref_get lockref_get_not_zero lockref_get_not_dead lockref_put_not_zero lockref_put_return lockref_put_or_lock',
      (name) => twins.call(name, ref),
    ),
    held('lockref_mark_dead'),
    held('lockref_put_return'),
  ].map((step) => unlocking(twins, [ref.lock], step));
}

function rbtree(twins, pick) {
  const [[root], [cached], nodes] = [
    twins.place('RbRoot'),
    twins.place('RbRootCached'),
    twins.place('RbNode', 40),
  ];
  nodes.forEach((node, at) => twins.poke(node, 12, at % 25));
  const call = twins.call.bind(twins);
  const below = (node) => (node ? [...below(node.rb_left), node, ...below(node.rb_right)] : []);
  const entry = (tree = root) => pick(below(tree.rb_node));
  const free = () => {
    const used = new Set(
      [root, cached.rb_root].flatMap((tree) => below(tree.rb_node)).map((node) => node.index),
    );
    return pick(nodes.filter((node) => !used.has(node.index)));
  };
  return [
    ...each('rb_add rb_add', (name) => call(name, free(), root, 'less')),
    ...each('rb_find_add rb_find_add_rcu', (name) => call(name, free(), root, 'compare')),
    ...each('rb_erase rb_erase rb_erase', (name) => call(name, entry(), root)),
    ...each('rb_replace_node rb_replace_node_rcu', (name) => call(name, entry(), free(), root)),
    ...each('rb_find rb_find_rcu rb_find_first', (name) =>
      call(name, pick(nodes), root, 'compare'),
    ),
    ...each('rb_first rb_last rb_first_postorder', (name) => call(name, root)),
    ...each('rb_next rb_prev rb_next_postorder', (name) => call(name, entry())),
    () => call('rb_next_match', pick(nodes), entry(), 'compare'),
    () => call('rb_add_cached', free(), cached, 'less'),
    () => call('rb_erase_cached', entry(cached.rb_root), cached),
  ];
}

function seqlock(twins, pick) {
  const [[lock], [latch], [seq]] = ['Seqlock', 'SeqcountLatch', 'Int32'].map((name) =>
    twins.place(name),
  );
  const call = twins.call.bind(twins);
  const start = () => pick([0, 2, 4, lock.seqcount.seqcount.sequence]);
  const section = (suffix, form) => {
    const [before, after] = form.split('*').map((part, at) => part + (at ? suffix : ''));
    call(`${before}lock${after}`, lock);
    call('read_seqretry', lock, start());
    call(`${before}unlock${after}`, lock);
  };
  const either = (begin, end, ...flags) => {
    twins.poke(seq, 0, pick([0, 1]));
    call(begin, lock, seq);
    call('need_seqretry', lock, pick([seq.value, start()]));
    call(end, lock, seq.value, ...flags);
  };
  return [
    ...each('write_seq* read_seq*_excl', (form) => section(pick(['', '_bh', '_irq']), form)),
    () => call('write_sequnlock_irqrestore', lock, call('__write_seqlock_irqsave', lock)),
    () => call('read_sequnlock_excl_irqrestore', lock, call('__read_seqlock_excl_irqsave', lock)),
    () => call('read_seqbegin', lock),
    () => either('read_seqbegin_or_lock', 'done_seqretry'),
    () => either('read_seqbegin_or_lock_irqsave', 'done_seqretry_irqrestore', 0),
    ...each(
      `raw_read_seqcount_latch read_seqcount_latch raw_write_seqcount_latch write_seqcount_latch
      write_seqcount_latch_begin write_seqcount_latch_end`,
      (name) => call(name, latch),
    ),
    ...each('raw_read_seqcount_latch_retry read_seqcount_latch_retry', (name) =>
      call(name, latch, start()),
    ),
  ];
}

export const APIS = { list, rculist, llist, refcount, rcuref, lockref, rbtree, seqlock };
