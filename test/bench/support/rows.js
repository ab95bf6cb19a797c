import { appendFileSync } from 'node:fs';
import { quartiles } from './measure.js';

const digits = (number) => Number(number.toPrecision(3)).toLocaleString('en-US');

function cellsOf({ work, peer, ours, theirs, ratio, unit, atMost, atLeast }) {
  const target = atMost ? `at most ${atMost}` : atLeast ? `at least ${atLeast}` : '';
  if (!ratio)
    return [work, `${digits(ours)} ${unit}`, '', '', target && `${target} ${unit}`, verdict(ours)];
  const [low, middle, high] = ratio;
  return [
    work,
    `${digits(ours)} ${unit}`,
    `${peer}: ${digits(theirs)} ${unit}`,
    `${digits(middle)} × ${atLeast ? 'as fast' : 'the time'} (${digits(low)} to ${digits(high)})`,
    target,
    verdict(middle),
  ];

  function verdict(figure) {
    if (!target) return '';
    return (atMost ? figure <= atMost : figure >= atLeast) ? 'met' : 'MISSED';
  }
}

function emit(row) {
  console.log(cellsOf(row).filter(Boolean).join(' | '));
  const file = process.env.KREFGEN_BENCH_ROWS;
  if (file) appendFileSync(file, `${JSON.stringify(row)}\n`);
}

/**
 * Reports our samples against a peer's from the same rounds: the median of the rounds' ratios, with
 * its quartiles. `atMost` bounds our time over theirs, and `atLeast` theirs over ours.
 */
export function compare(work, ours, peer, theirs, target = {}) {
  if (!theirs) return console.log(`${work} | SKIPPED: ${peer} is not available`);
  const ratios = ours.map((time, round) =>
    target.atLeast ? theirs[round] / time : time / theirs[round],
  );
  const [, median] = quartiles(ours);
  emit({
    work,
    peer,
    ours: median,
    theirs: quartiles(theirs)[1],
    ratio: quartiles(ratios),
    unit: 'ns',
    ...target,
  });
}

/** Reports a figure that has no peer. */
export function figure(work, ours, unit, target = {}) {
  emit({ work, ours, unit, ...target });
}

export function formatTable(rows) {
  const header = ['work', 'krefgen', 'beside', 'ratio (quartiles)', 'target', ''];
  return [header, header.map(() => '---'), ...rows.map(cellsOf)]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}
