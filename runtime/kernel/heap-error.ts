export type HeapErrorKind =
  /** No room for the block asked for. The heap is unchanged and stays usable. */
  | 'full'
  /** Every thread slot is taken. */
  | 'too-many-threads'
  /** The host has no SharedArrayBuffer. */
  | 'not-isolated'
  /** The buffer holds no heap at that offset, or one of another format. */
  | 'not-a-heap'
  /** A pointer that is not a live block was freed. */
  | 'bad-free'
  /** A NULL or poisoned link was followed. */
  | 'bad-pointer'
  /** A thread tried to leave while it still held something. */
  | 'busy'
  | 'disposed'
  | 'moved'
  /** The ticket was adopted or revoked already. */
  | 'spent-ticket'
  | 'wrong-type'
  /** A type of the same name, with other fields. */
  | 'wrong-layout'
  | 'wrong-heap';

/** Shared memory was misused, or has run out. Nothing was corrupted. */
export class HeapError extends Error {
  override readonly name = 'HeapError';

  constructor(
    readonly kind: HeapErrorKind,
    message: string,
  ) {
    super(message);
  }
}
