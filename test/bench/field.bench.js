import { f64, Heap, struct, u16, u32 } from 'krefgen';
import { race, timed } from './support/measure.js';
import { compare } from './support/rows.js';

const heap = Heap.create({ bytes: 1 << 20 });

// A program has several types, and they share the accessors' code. One type alone would flatter it.
for (let number = 0; number < 8; number++) {
  const other = heap.alloc(struct(`Other${number}`, { a: u32, b: f64, c: u16 }));
  for (let turn = 0; turn < 1000; turn++) other.value.a += other.value.b + other.value.c + 1;
  other.dispose();
}

const Item = struct('Item', { weight: f64, id: u32 });
const handles = Array.from({ length: 256 }, () => heap.alloc(Item));
handles.forEach((handle, id) => (handle.value.id = id));
const numbers = new Uint32Array(heap.buffer);
const places = handles.map((handle) => (handle.byteOffset + Item.offsetOf('id')) / 4);

function throughHandle(count, handle) {
  let sum = 0;
  for (let turn = 0; turn < count; turn++) sum = (sum + handle.value.id) | 0;
  return sum;
}

function throughArray(count, array, place) {
  let sum = 0;
  for (let turn = 0; turn < count; turn++) sum = (sum + array[place]) | 0;
  return sum;
}

function throughHandles(count, all) {
  let sum = 0;
  for (let turn = 0; turn < count; turn++) sum = (sum + all[turn & 255].value.id) | 0;
  return sum;
}

function throughPlaces(count, array, all) {
  let sum = 0;
  for (let turn = 0; turn < count; turn++) sum = (sum + array[all[turn & 255]]) | 0;
  return sum;
}

const times = await race({
  handle: timed(2e7, (count) => throughHandle(count, handles[7])),
  array: timed(2e7, (count) => throughArray(count, numbers, places[7])),
  handles: timed(2e7, (count) => throughHandles(count, handles)),
  places: timed(2e7, (count) => throughPlaces(count, numbers, places)),
});
compare('reading `handle.value.id`', times.handle, 'a typed array', times.array, { atMost: 3 });
compare('the same, over 256 objects', times.handles, 'a typed array', times.places);
