// One bar for each row that has a peer and a target: our time over the peer's, on a log scale.
const [WIDTH, LEFT, RIGHT, TOP, STEP] = [900, 400, 60, 64, 36];
const TICKS = [1 / 64, 1 / 16, 1 / 4, 1, 4];

const escape = (text) =>
  text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`).replaceAll('`', '');

function position(ratio) {
  const share = Math.log(ratio / TICKS[0]) / Math.log(TICKS.at(-1) / TICKS[0]);
  return Math.round(LEFT + Math.min(Math.max(share, -0.02), 1.05) * (WIDTH - LEFT - RIGHT));
}

function text(x, y, anchor, content, fill = '#1f2328') {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${fill}">${escape(content)}</text>`;
}

function bar({ work, peer, ratio, atMost, atLeast }, number) {
  const y = TOP + number * STEP;
  const time = atLeast ? 1 / ratio[1] : ratio[1];
  const target = position(atMost ?? 1 / atLeast);
  const [from, to] = [position(1), position(time)].sort((a, b) => a - b);
  const fill = time <= 1 ? '#1b7f79' : '#c46a1b';
  return [
    text(LEFT - 72, y + 12, 'end', work),
    text(LEFT - 72, y + 26, 'end', `beside ${peer}`, '#656d76'),
    text(LEFT - 14, y + 19, 'end', time.toPrecision(2)),
    `<rect x="${from}" y="${y + 6}" width="${Math.max(to - from, 2)}" height="18" fill="${fill}"/>`,
    `<path d="M${target} ${y + 2}v26" stroke="#1f2328" stroke-width="2"/>`,
  ];
}

export function drawChart(all) {
  const rows = all.filter((row) => row.ratio && (row.atMost || row.atLeast));
  const bottom = TOP + rows.length * STEP;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 16}" font-family="sans-serif" font-size="12">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(
      WIDTH / 2,
      22,
      'middle',
      "krefgen's time over its peer's. Left is faster; the black mark is the target.",
    ),
    ...TICKS.flatMap((tick) => [
      `<path d="M${position(tick)} ${TOP - 6}V${bottom}" stroke="#d0d7de"/>`,
      text(position(tick), TOP - 12, 'middle', tick < 1 ? `1/${1 / tick}` : `${tick}`, '#656d76'),
    ]),
    ...rows.flatMap(bar),
    '</svg>\n',
  ].join('\n');
}
