/** Words in front of every block's payload: its tag, then its count or free-list link. */
export const HEADER = 2;

/** A page word has ten bits to count blocks in. */
const MOST_BLOCKS = 1023;

/** A payload of this many words, 1 KiB with its header, is packed unless a slab holds it well. */
export const LEAST_PACKED = 255;
const FEWEST_LARGE_BLOCKS = 8;

/** The block sizes that pages of one size are cut into. All sizes count words. */
export interface SizeClasses {
  /** By class: the size of a block, header included. */
  readonly stride: Int32Array;
  /** By class: the blocks in a page. */
  readonly blocks: Int32Array;
  /** By payload size: the smallest class that holds it. Larger payloads are not cut from slabs. */
  readonly bySize: Uint8Array;
}

const byPageSize = new Map<number, SizeClasses>();

/**
 * Payloads go up by 8 bytes to 128, then by about a quarter to 1 KiB, while two blocks fit in a page.
 * Above that there is a class for each number of blocks in a page, as long as little is left over.
 */
export function sizeClasses(pageWords: number): SizeClasses {
  let classes = byPageSize.get(pageWords);
  if (classes) return classes;
  const strides: number[] = [];
  for (let payload = 2; payload <= LEAST_PACKED && 2 * (payload + HEADER) <= pageWords;) {
    let stride = payload + HEADER;
    // What would be left over at the end of the page is shared out among its blocks.
    if (payload > 32) stride = (pageWords / Math.floor(pageWords / stride)) & ~1;
    if (stride !== strides.at(-1)) strides.push(stride);
    payload += payload < 32 ? 2 : 1 << (29 - Math.clz32(payload));
  }
  for (let blocks = Math.floor(pageWords / strides.at(-1)!); --blocks >= FEWEST_LARGE_BLOCKS;) {
    strides.push((pageWords / blocks) & ~1);
  }
  const bySize = new Uint8Array(strides.at(-1)! - HEADER + 1);
  strides.forEach((stride, smaller) => bySize.fill(smaller + 1, stride - HEADER + 1));
  classes = {
    stride: Int32Array.from(strides),
    blocks: Int32Array.from(strides, (stride) => Math.min(pageWords / stride, MOST_BLOCKS)),
    bySize,
  };
  byPageSize.set(pageWords, classes);
  return classes;
}
