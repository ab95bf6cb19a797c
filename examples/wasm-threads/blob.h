#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

struct blob {
	atomic_int refs;
	/* How often it was released, and by which side last. */
	_Atomic uint8_t releases;
	uint8_t released_by;
	_Atomic uint64_t uses;
	struct blob *next;
};

/**
 * blob_get - increment the count
 * @blob: a blob to which the caller holds a reference
 */
static inline void blob_get(struct blob *blob)
{
	atomic_fetch_add_explicit(&blob->refs, 1, memory_order_relaxed);
}

/**
 * blob_put - decrement the count
 * @blob: a blob to which the caller holds a reference
 *
 * Return: true if the count reached zero, false otherwise.
 */
static inline bool blob_put(struct blob *blob)
{
	return atomic_fetch_sub(&blob->refs, 1) == 1;
}

/* Uses each blob of a chain, and then drops the caller's reference to it. */
static inline void blob_visit(struct blob *blob, int rounds, uint8_t side)
{
	while (blob) {
		struct blob *next = blob->next;

		for (int round = 0; round < rounds; round++) {
			blob_get(blob);
			blob->uses++;
			blob_put(blob);
		}
		if (blob_put(blob)) {
			blob->releases++;
			blob->released_by = side;
		}
		blob = next;
	}
}
