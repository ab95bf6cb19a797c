export * from './atomic.js';
export * from './cell.js';
