// What translated C calls, as the namespace `C` of krefgen/runtime. Every name is public for good.
export { fetch } from './cell.js';
export { castFunction, functionPointer } from './functions.js';
export { Bool, Int8, Int16, Int32, Int64, Uint8, Uint16, Uint32, Uint64 } from './integers.js';
export { bytesOf, countOnes, divisor, leadingZeros, loadBits, storeBits } from './integers.js';
export { constant, enter, leave, literal, result, stringAt, text, variable } from './locals.js';
export { compare, copy, fill } from './memory.js';
export * as plain from './plain.js';
export { addressOf, arrayOf, at, containerOf, distance, equal, memoryOf } from './pointers.js';
export { offset, pointerAt, pointerTo, withSign } from './pointers.js';
