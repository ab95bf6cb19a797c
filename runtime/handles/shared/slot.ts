/** The handle layer's words in a thread's slot: all that recovery needs to take over from it. */
export const enum Client {
  /** Objects allocated and released through this slot, by all the threads that have had it. */
  Made,
  Released,
  /** A new object on its way to the ledger. */
  Fresh,
  /** A stack of objects whose count has reached zero. */
  Pending,
  /** The object being released; negated once its hook has been started. */
  Current,
  /** A ticket cell in hand. */
  Spare,
  /** The first chunk of the ledger. */
  Chunks,
  /** The first entries of the ledger, so that a thread can adopt even in a full heap. */
  Entries,
  Size = 23,
}
