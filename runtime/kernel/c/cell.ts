/** What a C pointer to a number or to a pointer becomes: an out-parameter, say. */
export interface Box<T> {
  value: T;
}
