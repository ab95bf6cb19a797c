export * from './atomic.js';
export { cmpxchg, intCell, pointerCell, try_cmpxchg, xchg, type Box, type Cell } from './cell.js';
export * from './pointers.js';
