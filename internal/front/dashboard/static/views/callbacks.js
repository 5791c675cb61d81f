import { link, send } from '../api.js';
import { browser, simpleDetail, vendorFilter } from '../browser.js';
import { button, facts, h, table } from '../dom.js';
import { attemptResult, badge, block, dateTime, shortTime, vendorTitle } from '../format.js';
import { headers } from './requests.js';

export default function callbacks(server) {
  return browser({
    name: 'callbacks',
    search: ['url', 'Search the URL'],
    filters: [vendorFilter(server), ['state', 'Any state', ['pending', 'delivered', 'failed', 'refused', 'dropped', 'recorded'].map((state) => [state])]],
    row: (c) => [`${c.event} · ${c.to}`, badge(c.state), c.url || `${vendorTitle(c.vendor)}, no URL`, shortTime(c.at)],
    open: (id) => simpleDetail(`/callbacks/${encodeURIComponent(id)}`, callback),
    advice: ['No callbacks yet. Register a Surenotify webhook, or give a LINK Mobility gate a URL in the ', h('a', { href: link('scenario') }, 'scenario'), '.'],
  });
}

const callback = (c) => [
  h('.row.spread', h('.row', h('h1', `Callback: ${c.event}`), badge(c.state)),
    button('Resend', async () => { location.hash = link('callbacks', (await send('POST', `/callbacks/${c.id}/resend`)).id); }, { disabled: !c.url })),
  facts([
    ['To', c.url ? h('code', c.url) : 'Nobody: the gate has no URL, so this is only recorded.'], ['Vendor', vendorTitle(c.vendor)],
    ['Message', h('a', { href: link('messages', c.message_id) }, c.to)],
    ['Hit by', c.fault && h('a', { href: link('faults') }, `fault ${c.fault}`)], ['Next attempt', c.next_attempt && dateTime(c.next_attempt)],
  ]),
  c.attempts.length > 0 && table(['Attempt', 'When', 'Reply'], c.attempts.map((attempt, n) => [String(n + 1), dateTime(attempt.at), attemptResult(attempt)])),
  h('h2', 'Request'), headers(c.headers), block(JSON.stringify(c.body)),
];
