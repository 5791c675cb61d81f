// The overview's chart: the bands, the requests and the mail outcomes over one axis of time.
// It is drawn for the width that it has, so that its text keeps its size on a phone.
import { h, svg, table } from './dom.js';
import { count, dateTime, vendorTitle } from './format.js';

// Each panel's series, from the bottom up, as [label, tone, its number in a bucket].
const panels = [
  ['Requests', [['succeeded', 'info', (b) => b.requests - b.failures], ['failed', 'bad', (b) => b.failures]]],
  ['Mail', [
    ['delivered', 'good', (b) => b.delivered], ['deferred', 'warn', (b) => b.deferred],
    ['bounced', 'bad', (b) => b.bounced], ['reported as spam', 'odd', (b) => b.complained]]],
];
const allSeries = panels.flatMap(([, series]) => series);

const [left, laneHeight, titleHeight, plotHeight, axisHeight] = [38, 22, 28, 72, 22];
const letterWidth = 6.6; // about, in the chart's font
const mostFaults = 8;
const day = 86_400_000;

const sum = (list, value) => list.reduce((total, item) => total + value(item), 0);
const inWords = (series, buckets) => series.map(([label, , value]) => `${count(sum(buckets, value))} ${label}`).join(', ');
const summary = (buckets) => panels.map(([title, series]) => `${title}: ${inWords(series, buckets)}.`).join(' ');
const bandLabel = ({ vendor, name, id, sentence }) => sentence ?? [vendor && vendorTitle(vendor), name ?? `fault ${id}`].filter(Boolean).join(': ');
const bandTimes = (band) => `from ${dateTime(band.from)}${band.until ? ` until ${dateTime(band.until)}` : ' on'}`;

/** `past` is how far the clock is, in buckets. */
export function chart({ from, until, buckets, bands, past }, width) {
  const [start, end] = [Date.parse(from), Date.parse(until)];
  const x = (time) => left + (width - left) * Math.min(1, Math.max(0, (time - start) / (end - start)));
  const slot = (width - left) / buckets.length;
  const faults = bands.filter((band) => band.kind === 'fault');
  const phases = inLanes(bands.filter((band) => band.kind === 'phase'), x, width, 0);
  const placed = [...phases, ...inLanes(faults.slice(0, mostFaults), x, width, lanesOf(phases))];
  const top = lanesOf(placed) * laneHeight;
  const bottom = top + panels.length * (titleHeight + plotHeight);
  const floors = panels.map((_, n) => top + (n + 1) * (titleHeight + plotHeight));
  const now = left + past * slot;
  return [
    svg('svg', { class: 'activity', viewBox: `0 0 ${width} ${bottom + axisHeight}`, role: 'img', 'aria-label': summary(buckets) },
      placed.map(drawBand),
      panels.map((panel, n) => [
        // One path, so that faults which overlap are shaded once.
        svg('path', { class: 'during', d: faults.map((band) => shade(reach(band, x), floors[n])).join('') }),
        phases.map(({ x0 }) => x0 > left && svg('path', { class: 'edge', d: `M${x0} ${floors[n]}v${-plotHeight}` })),
        drawPanel(panel, buckets, { floor: floors[n], slot, width }),
      ]),
      past > 0 && past < buckets.length - 1 && [
        svg('path', { class: 'now', d: `M${now} ${top + 8}V${bottom}` }),
        svg('text', { x: now + (now > width - 40 ? -4 : 4), y: top + 18, 'text-anchor': now > width - 40 ? 'end' : 'start' }, now > left + 70 && 'now'),
      ],
      drawAxis(buckets, end - start, { y: bottom + 16, slot, width }),
      buckets.map((bucket, n) => svg('rect', { class: 'slot', x: left + n * slot, y: top, width: slot, height: bottom - top },
        svg('title', {}, `${dateTime(bucket.at)}\n${summary([bucket])}`)))),
    h('.legend', panels.map(([title, series]) => h('.row', h('strong', title),
      series.map(([label, tone, value]) => h(`span.key.${tone}`, `${count(sum(buckets, value))} ${label}`))))),
    faults.length > mostFaults && h('p.muted', `${count(faults.length - mostFaults)} more faults are listed with the numbers.`),
  ];
}

const reach = (band, x) => [x(Date.parse(band.from)), x(band.until ? Date.parse(band.until) : Infinity)];
const shade = ([x0, x1], floor) => `M${x0} ${floor}H${x1}v${-plotHeight}H${x0}z`;
const lanesOf = (placed) => Math.max(0, ...placed.map(({ lane }) => lane + 1));

// A label that is too long for its band stands beside it. Each takes the first lane in which both have room.
function inLanes(bands, x, width, firstLane) {
  const placed = [];
  for (const band of bands) {
    const [x0, x1] = reach(band, x);
    // Phases follow one another, and read best in one lane, even with their names cut.
    const inside = Math.floor((x1 - x0 - 8) / letterWidth);
    const letters = band.kind === 'phase' && inside >= 5 ? inside : Math.floor(width / 2 / letterWidth);
    const whole = [...bandLabel(band)];
    const label = whole.length > letters ? `${whole.slice(0, letters - 1).join('')}…` : whole.join('');
    const room = label.length * letterWidth + 8;
    const side = room <= x1 - x0 ? 'inside' : x1 + room <= width ? 'after' : x0 - room >= 0 ? 'before' : 'inside';
    const [first, last] = [side === 'before' ? x0 - room : x0, side === 'after' ? x1 + room : Math.max(x1, x0 + room)];
    let lane = firstLane;
    while (placed.some((other) => other.lane === lane && other.first < last && first < other.last)) lane++;
    placed.push({ band, label, x0, x1, side, first, last, lane });
  }
  return placed;
}

const drawBand = ({ band, label, x0, x1, side, lane }) => svg('g', { class: `band ${band.kind === 'phase' ? 'odd' : 'warn'}` },
  svg('title', {}, `The ${band.kind} ${bandLabel(band)}, ${bandTimes(band)}`),
  svg('rect', { x: Math.min(x0, x1 - 3), y: lane * laneHeight + 1, width: Math.max(2, x1 - x0 - 2), height: laneHeight - 4, rx: 3 }),
  svg('text', { x: { inside: x0 + 5, after: x1 + 4, before: x0 - 6 }[side], y: lane * laneHeight + 14, 'text-anchor': side === 'before' ? 'end' : 'start' }, label));

/** The least round number that is not below n. */
function ceiling(n) {
  const unit = 10 ** Math.floor(Math.log10(Math.max(1, n)));
  return [1, 1.5, 2, 3, 4, 5, 6, 8, 10].map((factor) => factor * unit).find((round) => round >= n && Number.isInteger(round));
}

function drawPanel([title, series], buckets, { floor, slot, width }) {
  const most = ceiling(Math.max(...buckets.map((bucket) => sum(series, ([, , value]) => value(bucket)))));
  const gap = Math.max(1, slot / 5);
  const bars = buckets.map((bucket, n) => {
    let y = floor;
    return series.filter(([, , value]) => value(bucket) > 0).map(([, tone, value]) => {
      const height = Math.max(2, (plotHeight * value(bucket)) / most); // one failure among thousands still shows
      y -= height;
      return svg('rect', { class: `column ${tone}`, x: left + n * slot + gap / 2, y, width: slot - gap, height });
    });
  });
  return [
    svg('text', { class: 'title', x: left, y: floor - plotHeight - 9 }, title),
    [[0, floor], [most, floor - plotHeight]].map(([n, y]) => [
      svg('path', { class: 'level', d: `M${left} ${y}H${width}` }),
      svg('text', { x: left - 6, y: y + 4, 'text-anchor': 'end' }, n.toLocaleString('en', { notation: 'compact' })),
    ]),
    bars,
  ];
}

function drawAxis(buckets, length, { y, slot, width }) {
  const step = length / buckets.length;
  const cut = step >= day ? [0, 10] : length > day ? [5, 16] : step >= 30_000 ? [11, 16] : [11, 19];
  const room = (cut[1] - cut[0]) * letterWidth + 24;
  // Only a multiple of the step that is itself round makes round labels.
  const every = (step >= 3_600_000 && step < day ? [2, 4, 6, 12, 24] : [2, 6, 10, 20, 30]).find((n) => n * slot >= room) ?? 30;
  return buckets.map(({ at }, n) => {
    const x = left + n * slot;
    return Math.floor(Date.parse(at) / step) % every === 0 && x + room / 2 - 12 <= width && [
      svg('path', { class: 'level', d: `M${x} ${y - 16}v4` }),
      svg('text', { x, y, 'text-anchor': 'middle' }, dateTime(at).slice(...(step * every) % day === 0 ? [0, 10] : cut)),
    ];
  });
}

/** The same in words and numbers. */
export function numbers({ buckets, bands }) {
  const busy = buckets.filter((bucket) => allSeries.some(([, , value]) => value(bucket) > 0));
  return [
    bands.length > 0 && h('ul', bands.map((band) => h('li', `${band.kind === 'phase' ? 'Phase' : 'Fault'} “${bandLabel(band)}”, ${bandTimes(band)}`))),
    busy.length === 0 ? h('p.muted', 'Nothing has happened in this time.')
      : h('.scrolls', { tabindex: 0, role: 'group', 'aria-label': 'The chart’s numbers', 'data-key': 'numbers' },
        table(['From', ...allSeries.map(([label]) => label)], busy.map((bucket) => [dateTime(bucket.at), ...allSeries.map(([, , value]) => count(value(bucket)))]))),
  ];
}
