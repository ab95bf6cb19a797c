// One word says all there is to say about a page, so every change of state is one atomic step.
//
//   0                                       free
//   a count                                 packed: so many blocks lie in it, wholly or in part
//   SLAB | owner | free count | free head   cut into small blocks; any thread pushes on the list
//   RUN  | owner | length                   first page of a large block
//   TAIL | first page                       a further page of one
//
// `owner` is a slot number plus one. A slab has one while a thread allocates from it, and a run
// while it is being put together or taken apart. `free head` is a block number plus one.

export const KIND = 3 << 30;
export const SLAB = 1 << 30;
export const RUN = 2 << 30;
export const TAIL = 3 << 30;
export const OWNER = 1023 << 20;
/** A run's length, or a tail's first page. */
export const SPAN = (1 << 20) - 1;
export const FREE_HEAD = 1023;
export const ONE_FREE = 1 << 10;

export function ownerBits(slot: number): number {
  return (slot + 1) << 20;
}

export function freeCount(word: number): number {
  return (word >> 10) & 1023;
}

// A slab's second word holds its size class, and how many blocks have been cut from it so far.
// Only the slab's owner writes it.

export const SIZE_CLASS = 255;
export const ONE_CUT = 256;

export function cutCount(info: number): number {
  return info >> 8;
}
