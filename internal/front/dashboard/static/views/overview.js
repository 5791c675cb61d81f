// The first page of a sandbox with traffic: how the vendors are, what has happened, and whether it was expected.
import { get, link } from '../api.js';
import { listFaults } from '../banner.js';
import { chart, numbers } from '../chart.js';
import { button, draw, h, options } from '../dom.js';
import { badge, count, plural, shortTime, span, vendorTitle } from '../format.js';
import { icon } from '../icons.js';
import { faultSentence } from '../sentences.js';
import { tourButton } from './start.js';

const healths = {
  well: ['Well', 'good', 'yes'], failing: ['Failing', 'bad', 'no'],
  fault: ['Fault in force', 'warn', 'faults'], uncalled: ['Not called', '', 'none'],
};
const missesShown = 3;
const ranges = [['', 'Everything'], ['5m', 'Last 5 minutes'], ['1h', 'Last hour'], ['1d', 'Last day'], ['7d', 'Last week']];

export default function overview() {
  const [about, vendors, plot, scale, figures, verdict] =
    [h('p.muted', { id: 'about-sandbox' }), h('ul.vendors'), h('.stack.tight'), h('span.muted'), h('.stack'), h('section.card.stack', { id: 'verdict', tabindex: -1 })];
  const range = h('select', { 'aria-label': 'Time shown', change: () => location.replace(link('overview', null, { last: range.value })) }, options(ranges));
  const gist = h('span');
  const invitation = h('.card.row.spread', { hidden: true }, h('p', 'Nothing has come in yet. The tour sends real traffic that fills every view.'), tourButton());
  const element = h('.page.stack',
    h('.row.spread', h('.row.heading', h('h1', 'Overview'), about), gist), invitation, vendors,
    h('section.card.stack.tight', h('.row.spread', h('.row.heading', h('h2', 'Activity'), scale), range), plot,
      h('details', h('summary', 'The numbers'), figures)),
    verdict);

  let history;
  let revision;
  let sentences;
  const drawChart = () => history && plot.clientWidth > 0 && draw(plot, [history, plot.clientWidth], (data) => chart(...data));
  new ResizeObserver(() => requestAnimationFrame(drawChart)).observe(plot);

  async function refresh({ params }, sandbox) {
    invitation.hidden = sandbox.counts.requests + sandbox.counts.messages > 0;
    if (revision !== `${sandbox.created_at} ${sandbox.revision}`) { // and not only the time has changed
      const [result, faults] = await Promise.all([get('/verdict'), listFaults()]);
      draw(verdict, result, verdictCard);
      draw(gist, [result.passed, result.checks.length], () => result.checks.length > 0 &&
        button(['Verdict ', verdictBadge(result.passed)], () => verdict.focus(), { 'data-key': 'gist' }));
      sentences = new Map(faults.filter((fault) => !fault.name).map((fault) => [fault.id, faultSentence(fault).slice(0, -1)]));
      revision = `${sandbox.created_at} ${sandbox.revision}`;
    }
    range.value = ranges.some(([value]) => value === params.last) ? params.last : '';
    const { now, from, until, buckets, bands, dropped, vendors: states } = await get('/activity', { last: range.value });
    for (const band of bands) band.sentence = sentences.get(band.id);
    // Rounded, so that a running clock does not redraw the chart at every poll.
    const past = Math.floor((4 * (Date.parse(now) - Date.parse(from))) / (Date.parse(buckets[1].at) - Date.parse(from))) / 4;
    history = { from, until, buckets, bands, past };
    draw(about, [sandbox.label, sandbox.id], () => ['of the sandbox ', sandbox.label && `“${sandbox.label}”, `, h('code', sandbox.id)]);
    draw(vendors, [states, bands, states.map((v) => v.last_request && shortTime(v.last_request))], () => states.map((v) => vendorCard(v, bands)));
    scale.textContent = `A bar is ${span(from, buckets[1].at)}, in UTC.${dropped > 0 ? ` ${count(dropped)} older entries are no longer kept.` : ''}`;
    drawChart();
    draw(figures, history, numbers);
  }
  return { element, refresh, followsClock: true };
}

function vendorCard(v, bands) {
  const [words, tone, mark] = healths[v.health];
  const names = v.faults.map((id) => bands.find((band) => band.id === id)?.name);
  const to = (view, text) => h('a', { href: link(view, null, view === 'faults' ? null : { vendor: v.name }), 'data-key': `${view}-${v.name}` }, text);
  return h(`li.card.stack.tight.${tone}`,
    h('h2', vendorTitle(v.name)),
    h('p.state', icon(mark), words),
    v.requests > 0 && h('p', to('requests', plural(v.requests, 'request')), v.failures > 0 && `, ${count(v.failures)} failed`),
    v.messages > 0 && h('p', to('messages', plural(v.messages, 'mail'))),
    v.faults.length > 0 && h('p', 'In force: ', to('faults', names.length <= 2 && names.every(Boolean) ? names.join(', ') : plural(names.length, 'fault'))),
    v.last_request && h('p.muted.last', `Last called ${shortTime(v.last_request)}`));
}

const verdictBadge = (passed) => (passed ? badge('Passed', 'good') : badge('Not met', 'bad'));

function verdictCard({ passed, checks }) {
  if (checks.length === 0) {
    return [h('h2', 'Verdict'), h('p.muted', 'Nothing is expected yet. Add an expectation under ', h('a', { href: link('faults') }, 'Faults'),
      ', and this says whether your app meets it.')];
  }
  const met = checks.filter((one) => one.passed).length;
  return [
    h('.row', h('h2', 'Verdict'), verdictBadge(passed), h('span.muted', `${count(met)} of ${plural(checks.length, 'check')} met`)),
    h('ul.checks', checks.toSorted((a, b) => a.passed - b.passed).map(check)),
  ];
}

function check({ name, passed, got, want, message, uncertain, nearest = [] }) {
  const tooMany = nearest.every((one) => one.differs.length === 0);
  return h(`li.${passed ? 'good' : 'bad'}`,
    h('p.state', icon(passed ? 'yes' : 'no'), passed ? 'Met' : 'Not met'),
    h('.stack.tight',
      h('p', h('strong', name), ' ', h('span.muted', uncertain ? message : `got ${count(got)}, wanted ${want}`)),
      nearest.length > 0 && [h('p.muted', tooMany ? 'The newest of those counted:' : 'These came nearest:'), h('ul', nearest.slice(0, missesShown).map(miss))]));
}

function miss({ words, item }) {
  const view = (item.protocol && 'requests') || (item.attempts && 'callbacks') || (item.to && item.state && 'messages');
  // The server's sentence starts with the vendor's id.
  const text = words.replace(/^(the |request \d+, )(\S+)/, (_, before, name) => before + vendorTitle(name));
  return h('li', text[0].toUpperCase(), text.slice(1), ' ', view && h('a', { href: link(view, item.id) }, 'See it'));
}
