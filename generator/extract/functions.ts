import type { Sentence } from '../spec/prose.js';
import type { SpecSymbol } from '../spec/spec.js';
import { readContract, type ReadEntry } from './contract.js';
import { listPromisesOf } from './list-promises.js';

/** How far "like f()" is followed, so that a long chain cannot overflow the stack. */
const DEEPEST = 50;

/** Gives each function that has no contract yet its own, or the reason that there is none. */
export function readFunctions(
  documented: SpecSymbol[],
  about: [name: string, sentence: Sentence][],
  accepted: Set<Sentence>,
): void {
  const byName = new Map(documented.map((symbol) => [symbol.name, symbol]));
  const reading = new Set<SpecSymbol>();
  const entryOf = (name: string): ReadEntry | undefined => {
    const symbol = byName.get(name);
    if (symbol && reading.size < DEEPEST) read(symbol);
    return symbol?.contract && { contract: symbol.contract, sentences: symbol.sentences ?? [] };
  };
  const read = (symbol: SpecSymbol): void => {
    if (symbol.contract || symbol.unread || reading.has(symbol)) return;
    reading.add(symbol);
    const fromPage = about.filter(([name]) => name === symbol.name).map(([, sentence]) => sentence);
    const entry = readContract(symbol, { fromPage, accepted, entryOf });
    reading.delete(symbol);
    if ('contract' in entry) return void Object.assign(symbol, entry);
    symbol.unread = entry;
    const listPromises = listPromisesOf(symbol);
    if (listPromises.length > 0) symbol.listPromises = listPromises;
  };
  documented.forEach(read);
}
