import { get, link, send, url } from '../api.js';
import { browser, vendorFilter } from '../browser.js';
import { button, draw, empty, facts, h, table } from '../dom.js';
import { badge, block, dateTime, findingNote, shortTime, size } from '../format.js';
import { timeline } from './timeline.js';

export default function messages(server) {
  const title = (name) => server.vendors.find((v) => v.name === name).title;
  return browser({
    name: 'messages',
    search: ['q', 'Search subject, address or id'],
    filters: [vendorFilter(server), ['state', 'Any state', ['queued', 'deferred', 'delivered', 'bounced', 'expired'].map((state) => [state])]],
    row: (m) => [m.subject || '(no subject)', badge(m.notice ? 'notice' : m.state), m.to, [title(m.vendor), ' · ', shortTime(m.at)]],
    open: (id) => message(id, title),
    advice: ['No mail yet. Send some from your app, or ', h('a', { href: link('start') }, 'send a sample'), '.'],
  });
}

// Each step, its button, and the states in which it can happen.
const steps = [
  ['deliver', 'Deliver', ['queued', 'deferred']], ['open', 'Open', ['delivered']], ['click', 'Click', ['delivered']],
  ['complain', 'Complain', ['delivered']], ['bounce', 'Bounce', ['queued', 'deferred', 'delivered']],
];

function message(id, vendorTitle) {
  const path = `/messages/${encodeURIComponent(id)}`;
  const [head, tabs, content, story] = [h('.stack'), h('nav.tabs', { 'aria-label': 'Content' }), h('.stack'), h('.stack')];
  const step = (what) => send('POST', `${path}/steps`, what);

  const panes = {
    html: () => [h('iframe', { sandbox: '', src: url(`${path}/preview`), title: 'The mail' }), h('p.muted', 'Scripts and remote images are left out, and looking records no open.')],
    text: (m) => (m.text ? h('pre', m.text) : empty('This mail has no plain-text body.')),
    source: (_, source) => [h('a', { href: url(`${path}/raw`), download: 'message.eml' }, 'Download'), block(source)],
    links: (m) => (m.link_targets.length === 0 ? empty('This mail has no links.') : table(['#', 'Leads to', ''], m.link_targets.map((target, n) =>
      [String(n), h('code', target), button('Click', () => step({ do: 'click', link: n }), { disabled: m.state !== 'delivered' || m.notice, 'data-key': `link-${n}` })]))),
    attachments: (m) => (m.attachments.length === 0 ? empty('This mail has no attachments.') : table(['Name', 'Type', 'Size'], m.attachments.map((a, n) =>
      [[h('a', { href: url(`${path}/attachments/${n}`), download: '' }, a.name || '(no name)'), ' ', a.inline && badge('inline')], a.content_type, size(a.size)]))),
  };

  async function refresh({ params }) {
    const [m, callbacks, findings] = await Promise.all([get(path), get('/callbacks', { message_id: id }), get('/findings', { message_id: id, limit: 10 })]);
    const tab = Object.hasOwn(panes, params.tab) ? params.tab : m.html ? 'html' : 'text';
    draw(head, [m.state, findings.items], () => [
      h('.row', h('h1', m.subject || '(no subject)'), badge(m.state)),
      facts([
        ['From', m.from], ['To', m.to], ['Vendor', `${vendorTitle(m.vendor)}, ${dateTime(m.at)}`], ['Ref', m.ref],
        ['Mailbox', m.rule && (m.rule.name ?? m.rule.match)],
        ['Id', [h('code', m.id), ' ', !m.notice && h('a', { href: link('requests', null, { message_id: id }) }, 'Requests')]],
      ]),
      findings.items.map(findingNote),
    ]);
    const labels = { html: 'HTML', text: 'Text', source: 'Source', links: `Links (${m.links.length})`, attachments: `Attachments (${m.attachments.length})` };
    draw(tabs, [tab, params], () => Object.entries(labels).map(([name, label]) =>
      h('a', { href: link('messages', id, { ...params, tab: name }), 'data-key': name, 'aria-current': name === tab && 'true' }, label)));
    const source = tab === 'source' && content.dataset.tab !== tab && await get(`${path}/raw`);
    content.dataset.tab = tab;
    draw(content, [tab, tab === 'links' && m.state], () => panes[tab](m, source));
    draw(story, [m.state, m.timeline, m.due, callbacks.items], () => !m.notice && [
      h('h2', 'Timeline'),
      h('.row', { role: 'group', 'aria-label': 'Make it happen now' }, steps.map(([name, label, states]) =>
        button(label, () => step({ do: name }), { disabled: !states.includes(m.state) || (name === 'click' && m.links.length === 0) }))),
      timeline(m, callbacks.items),
    ]);
  }

  return { element: h('.message', h('.stack', head, tabs, content), story), refresh };
}
