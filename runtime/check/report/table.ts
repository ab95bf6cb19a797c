/** One thing that a thread did at one place. */
export interface Row {
  readonly thread: string;
  readonly place: string;
  readonly text: string;
}

const MAX_DEEDS = 8;
const MAX_LINES = 120;
const MAX_PLACE_WIDTH = 90;

function elide(items: string[], most: number, noun: string): string[] {
  if (items.length <= most) return items;
  const head = Math.floor(most / 4);
  const tail = most - head - 1;
  const gap = `(${items.length - head - tail} more ${noun})`;
  return [...items.slice(0, head), gap, ...items.slice(-tail)];
}

/** Aligned lines, with the consecutive rows of one thread and place on one line. */
export function tabulate(rows: readonly Row[]): string[] {
  const lines: { thread: string; place: string; deeds: string[] }[] = [];
  for (const { thread, place, text } of rows) {
    const last = lines.at(-1);
    if (last?.thread !== thread || last.place !== place)
      lines.push({ thread, place, deeds: [text] });
    else if (last.deeds.at(-1) !== text) last.deeds.push(text);
  }
  const widest = (texts: string[]): number => texts.reduce((n, t) => Math.max(n, t.length), 0);
  const threadWidth = widest(lines.map((line) => line.thread));
  const placeWidth = Math.min(widest(lines.map((line) => line.place)), MAX_PLACE_WIDTH);
  const texts = lines.map(({ thread, place, deeds }) => {
    const said = elide(deeds, MAX_DEEDS, 'steps').join('; ');
    return `${thread.padEnd(threadWidth)} | ${place.padEnd(placeWidth)} | ${said}`;
  });
  return elide(texts, MAX_LINES, 'lines');
}
