// The macros that all kernel code has: those of its compiler headers and its build.
import type { Primitive } from '../ir/primitive.js';
import { macros, nothing } from './spelling.js';

const HEADERS = `compiler* kconfig export module init linkage stddef container_of build_bug
  limits minmax cache cleanup array_size align typecheck stdarg stringify`;

/** Each operand is evaluated once, unless both are constants, where the result must be one too. */
const chosen = (name: string, operator: string): string => `
  #define ${name}(a, b) __builtin_choose_expr(__builtin_constant_p(a) && __builtin_constant_p(b), (a) ${operator} (b) ? (a) : (b), ({ __auto_type ${name}_a$ = (a); __auto_type ${name}_b$ = (b); ${name}_a$ ${operator} ${name}_b$ ? ${name}_a$ : ${name}_b$; }))
  #define ${name}_t(type, a, b) ${name}((type)(a), (type)(b))`;

export const kernelMacros: Primitive = {
  headers: HEADERS.split(/\s+/).map((name) => `linux/${name}.h`),
  builtins: { container_of: 'container-of' },
  source: `
    #define __packed __attribute__((packed))
    #define __aligned(n) __attribute__((aligned(n)))
    #define __aligned_largest __attribute__((aligned))
    #define __cleanup(function) __attribute__((cleanup(function)))
    ${macros('____cacheline_aligned ____cacheline_aligned_in_smp ____cacheline_internodealigned_in_smp __cacheline_aligned __cacheline_aligned_in_smp', ' __aligned(64)')}
    #define fallthrough __attribute__((fallthrough))
    ${macros('likely unlikely', '(x) (!!(x))')}
    ${macros('EXPORT_SYMBOL EXPORT_SYMBOL_GPL EXPORT_SYMBOL_NS EXPORT_SYMBOL_NS_GPL MODULE_LICENSE MODULE_AUTHOR MODULE_DESCRIPTION module_init module_exit', '(...)')}
    ${nothing('BUILD_BUG_ON BUILD_BUG_ON_MSG BUILD_BUG_ON_INVALID __BUILD_BUG_ON_NOT_POWER_OF_2 BUILD_BUG_ON_NOT_POWER_OF_2 compiletime_assert __acquire __release')}
    ${macros('prefetch prefetchw', '(address) __builtin_prefetch(address)')}
    ${macros('BUILD_BUG_ON_ZERO __must_be_array', '(x) 0')}
    #define typecheck(type, x) 1
    #define __PASTE(a, b) __PASTE_NOW(a, b)
    #define __PASTE_NOW(a, b) a##b
    #define __UNIQUE_ID(prefix) __PASTE(__unique_##prefix, __COUNTER__)
    #define __stringify(...) __stringify_now(__VA_ARGS__)
    #define __stringify_now(...) #__VA_ARGS__
    ${macros('IS_ENABLED IS_BUILTIN IS_REACHABLE', '(option) __is_one(option)')}
    #define IS_MODULE(option) 0
    #define __is_one(value) __second_of(__comma_if_##value 1, 0, 0)
    #define __comma_if_1 0,
    #define __second_of(...) __second_now(__VA_ARGS__)
    #define __second_now(first, second, ...) second
    #define __same_type(a, b) __builtin_types_compatible_p(typeof(a), typeof(b))
    #define __unqual_scalar_typeof(x) __typeof_unqual__(x)
    #define __is_constexpr(x) __builtin_constant_p(x)
    #define container_of_const container_of
    #define sizeof_field(type, member) sizeof(((type *)0)->member)
    #define offsetofend(type, member) (offsetof(type, member) + sizeof_field(type, member))
    #define struct_group(name, ...) union { struct { __VA_ARGS__ }; struct { __VA_ARGS__ } name; }
    #define __struct_group(tag, name, attributes, ...) union { struct { __VA_ARGS__ } attributes; struct tag { __VA_ARGS__ } attributes name; } attributes
    #define struct_group_tagged(tag, name, ...) union { struct { __VA_ARGS__ }; struct tag { __VA_ARGS__ } name; }
    #define __cacheline_group_begin(group) u8 __cacheline_group_begin__##group[0]
    #define __cacheline_group_end(group) u8 __cacheline_group_end__##group[0]
    #define DECLARE_FLEX_ARRAY(type, name) type name[0]
    #define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
    #define DIV_ROUND_UP(n, d) (((n) + (d) - 1) / (d))
    #define ALIGN(x, a) (((x) + ((typeof(x))(a) - 1)) & ~((typeof(x))(a) - 1))
    #define ALIGN_DOWN(x, a) ((x) & ~((typeof(x))(a) - 1))
    #define IS_ALIGNED(x, a) (((x) & ((typeof(x))(a) - 1)) == 0)
    ${chosen('min', '<')}
    ${chosen('max', '>')}
    #define umin(a, b) min((a) + 0U + 0ULL, (b) + 0U + 0ULL)
    #define umax(a, b) max((a) + 0U + 0ULL, (b) + 0U + 0ULL)
    #define min3(a, b, c) min(min(a, b), c)
    #define max3(a, b, c) max(max(a, b), c)
    #define clamp_t(type, x, low, high) clamp((type)(x), (type)(low), (type)(high))
    #define clamp(x, low, high) min(max(x, low), high)
    #define swap(a, b) do { typeof(a) swapped$ = (a); (a) = (b); (b) = swapped$; } while (0)
    #define guard(kind) __guard_##kind
    #define scoped_guard(kind, ...) for (__guard_##kind(__VA_ARGS__);;)`,
};
