import { link } from '../api.js';
import { browser, simpleDetail, vendorFilter } from '../browser.js';
import { button, copy, facts, h } from '../dom.js';
import { badge, block, dateTime, findingNote, plural, shortTime, size, statusBadge, vendorTitle } from '../format.js';

const result = (r) => (r.status ? statusBadge(r.status) : badge(r.outcome === 'ok' ? 'ok' : 'failed'));

export default function requests(server) {
  return browser({
    name: 'requests',
    search: ['path', 'Search the path'],
    filters: [vendorFilter(server), ['protocol', 'Any protocol', ['http', 'smtp', 'sftp'].map((name) => [name, name.toUpperCase()])]],
    fixed: 'message_id',
    row: (r) => [
      `${r.method} ${r.path}`, [r.faults.length > 0 && [badge('fault', 'odd'), ' '], result(r)],
      [vendorTitle(r.vendor) || 'no vendor', r.findings.length > 0 && ` · ${plural(r.findings.length, 'finding')}`], shortTime(r.at),
    ],
    open: (id) => simpleDetail(`/requests/${encodeURIComponent(id)}`, request),
    advice: ['Nothing has come in yet. ', h('a', { href: link('start') }, 'Start'), ' has the addresses and credentials.'],
  });
}

export const headers = (all) =>
  Object.keys(all).length > 0 && facts(Object.entries(all).map(([name, value]) => [name, h('code', value)]));

const side = (title, fields, body, bytes) => (bytes > 0 || Object.keys(fields).length > 0) &&
  [h('h2', title, bytes > 0 && h('span.muted', ` · ${size(bytes)}`)), headers(fields), body && block(body)];

const request = (r) => [
  h('.row', h('h1', `${r.method} ${r.path}`), result(r)),
  facts([
    ['When', `${dateTime(r.at)}, in ${r.took_ms} ms`], ['Vendor', [vendorTitle(r.vendor), r.operation].filter(Boolean).join(', ')], ['Outcome', r.outcome],
    ['Hit by', r.faults.length > 0 && r.faults.map((id) => [h('a', { href: link('faults') }, `fault ${id}`), ' '])],
    ['Messages', r.messages.length > 0 && r.messages.slice(0, 20).map((id) => h('p', h('a.mono', { href: link('messages', id) }, id)))],
  ]),
  r.findings.map(findingNote),
  side('Request', r.headers, r.body, r.body_size),
  side('Reply', r.reply_headers, r.reply, r.reply_size),
  r.curl && [h('.row.spread', h('h2', 'Repeat it'), button('Copy as curl', () => copy(r.curl))), h('pre', { tabindex: 0 }, r.curl)],
];
