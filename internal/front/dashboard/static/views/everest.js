import { get, link } from '../api.js';
import { card, draw, empty, facts, h, table } from '../dom.js';
import { badge, count, dateTime, tone } from '../format.js';

const shown = 25;

export default function everest() {
  const [summary, timelines] = [h('.stack'), h('.stack')];
  const element = h('.page.stack', h('h1', 'Everest'),
    h('p.muted', 'Events as Everest would hold them, and what it would have dropped without a word.'), h('.message', timelines, summary));

  async function refresh() {
    const [threads, discards, quality] = await Promise.all([
      get('/everest/timelines', { limit: shown }), get('/everest/discards', { limit: shown }), get('/everest/quality')]);
    draw(timelines, threads, () => (threads.total === 0
      ? h('.card', empty('No events yet. Post some to the webhook, or ', h('a', { href: link('start') }, 'send a sample'), '.'))
      : [threads.items.map(thread), more(threads)]));
    draw(summary, [discards, quality], () => [qualityCard(quality), card('Discards', discards.total === 0
      ? h('p.muted', 'Nothing has been discarded.')
      : [discards.items.map(discard), more(discards)])]);
  }
  return { element, refresh };
}

const more = (page) => page.total > shown && h('p.muted', `The newest ${shown} of ${count(page.total)}.`);

const thread = (t) => card(t.messageId ?? 'A message without messageId',
  h('ol.timeline', t.events.slice(-50).map(({ event, eventTime, messageId, _mockmail: meta, ...fields }) => h(`li.${tone(event)}`,
    h('.row.spread', h('strong', event), h('span.muted', dateTime(eventTime), meta.event_time_defaulted && ' (time of arrival)')),
    facts(Object.entries(fields).map(([name, value]) => {
      const text = typeof value === 'object' ? JSON.stringify(value) : String(value);
      return [name, meta.cached.includes(name) ? [h('span.cached', text), ' ', badge('from the cache')] : text];
    }))))));

const discard = (d) => h('.note.bad',
  h('p', h('strong', { body: 'The whole body', event: `Event ${d.index}`, field: `${d.field} of event ${d.index}` }[d.scope]), ' ', h('span.muted', dateTime(d.at))),
  h('p', d.reason));

const qualityCard = (q) => card('Data quality',
  facts([['Accepted', count(q.events)], ['Discarded', count(q.discards)], ['In seconds', count(q.times_in_seconds)]]),
  Object.keys(q.missing).length > 0 && table(['Recommended, but missing', 'Events'], Object.entries(q.missing).map(([name, n]) => [h('code', name), count(n)])),
  q.near_misses.length > 0 && table(['Sent', 'Meant', 'Times'], q.near_misses.map((slip) => [h('code', slip.sent), h('code', slip.meant), count(slip.count)])));
