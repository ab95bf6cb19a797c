#include "blob.h"

void visit(struct blob *first, int rounds, uint8_t side)
{
	blob_visit(first, rounds, side);
}
