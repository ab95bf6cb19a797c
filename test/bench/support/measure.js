// Contenders take turns, so that a change in the machine's speed falls on all of them alike.

/** Whatever a timed loop makes goes here, so that the engine cannot leave the work out. */
export const sink = { kept: undefined, total: 0 };

/** Makes a contender of a loop that does `count` operations. A contender returns ns for one. */
export function timed(count, loop) {
  return async () => {
    const start = process.hrtime.bigint();
    sink.total += (await loop(count)) ?? 0;
    return Number(process.hrtime.bigint() - start) / count;
  };
}

/** Each contender's samples, by name. One that is undefined is left out. */
export async function race(contenders, { rounds = 21, warmUp = 4 } = {}) {
  const entries = Object.entries(contenders).filter(([, run]) => run);
  const samples = Object.fromEntries(entries.map(([name]) => [name, []]));
  for (let round = -warmUp; round < rounds; round++) {
    for (const [name, run] of entries.reverse()) {
      const sample = await run();
      if (round >= 0) samples[name].push(sample);
    }
  }
  return samples;
}

export function quartiles(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  return [0.25, 0.5, 0.75].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
}
