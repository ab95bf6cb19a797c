import { Heap, type Ref, type Ticket } from 'krefgen';
import { workerData } from 'piscina';
import { openCache, Primes, type Task } from './cache.js';

const heap = Heap.attach(workerData);
const cache = openCache(heap);

function sieve(limit: number): Ref<Primes> {
  const composite = new Uint8Array(limit);
  const primes: number[] = [];
  for (let number = 2; number < limit; number++) {
    if (composite[number]) continue;
    primes.push(number);
    for (let multiple = number * number; multiple < limit; multiple += number)
      composite[multiple] = 1;
  }
  const result = heap.alloc(Primes, { length: primes.length });
  result.value.limit = limit;
  result.value.primes.set(primes);
  return result;
}

export default function run({ limit, stall }: Task): { ticket: Ticket; hit: boolean } {
  let hit = true;
  using result = cache.getOrCreate(limit, () => {
    hit = false;
    return sieve(limit);
  });
  while (stall);
  return { ticket: result.transfer(), hit };
}
