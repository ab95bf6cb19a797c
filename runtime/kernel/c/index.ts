export * from './atomic.js';
export { cmpxchg, try_cmpxchg, xchg, type Box, type Cell } from './cell.js';
export { registerFunction } from './functions.js';
export { intCell } from './integers.js';
export { cast, element, loadPointer, pointerCell, storePointer } from './pointers.js';
export { ERR_PTR, IS_ERR, PTR_ERR } from './pointers.js';
export * as C from './support.js';
