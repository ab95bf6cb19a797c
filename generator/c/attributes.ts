// The kernel's annotations for the compiler, the linker and sparse. None changes what code does.

const words = (list: string): Set<string> => new Set(list.trim().split(/\s+/));

const BARE = words(`
  CRYPTO_MINALIGN_ATTR __FORTIFY_INLINE __aligned_largest __always_inline __always_unused
  __always_used __attribute_const__ __bitwise __bpf_kfunc __cold __cpuidle __data_racy
  __deprecated __designated_init __exit __exitdata __flatten __force __fortify_function
  __gnu_inline __init __init_memblock __init_or_module __initconst __initdata __iomem __kernel
  __kprobes __latent_entropy __lockfunc __malloc __maybe_unused __meminit __meminitdata
  __must_check __naked __net_exit __net_init __no_context_analysis __no_kasan_or_inline __no_kcsan
  __no_profile __no_randomize_layout __no_stack_protector __nocast __nocfi __noclone __noinline
  __noipa __nonstring __noreturn __overloadable __packed __percpu __preserve_most __private __pure
  __randomize_layout __rcu __read_mostly __ref __refdata __ro_after_init __safe __sched
  __signed_wrap __unsigned_wrap __used __user __visible __weak asmlinkage noinline
  noinline_for_stack noinstr nokprobe_inline notrace
`);

const BARE_FAMILIES =
  /^(?:_{2,4}cacheline_\w*aligned\w*|__no_sanitize_\w+|__assume_\w+_alignment)$/;

const WITH_ARGUMENTS = words(`
  __attribute__ __attribute __acquires __acquires_shared __cond_acquires __cond_acquires_shared
  __cond_releases __releases __releases_shared __must_hold __must_hold_shared __must_not_hold
  __guarded_by __pt_guarded_by __aligned __alias __alloc_size __realloc_size __assume_aligned
  __counted_by __counted_by_be __counted_by_le __counted_by_ptr __diagnose_as __printf __scanf
  __section __compiletime_error __compiletime_warning
`);

/** Whether `word` is an attribute that stands alone, one that takes arguments, or neither. */
export function attributeShape(word: string): 'word' | 'call' | undefined {
  if (WITH_ARGUMENTS.has(word)) return 'call';
  return BARE.has(word) || BARE_FAMILIES.test(word) ? 'word' : undefined;
}
