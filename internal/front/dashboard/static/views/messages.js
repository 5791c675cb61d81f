import { get, link, send, url } from '../api.js';
import { browser, vendorFilter } from '../browser.js';
import { button, copy, draw, empty, facts, h, table } from '../dom.js';
import { badge, block, dateTime, findingNote, outcomeOf, shortTime, size, vendorTitle } from '../format.js';
import { linkList, preview, recordClick } from './preview.js';
import { timeline } from './timeline.js';

export default function messages(server) {
  const view = browser({
    name: 'messages',
    search: ['q', 'Search subject, address or id'],
    deeper: ['body', 'Search in bodies'],
    filters: [vendorFilter(server), ['state', 'Any state', ['queued', 'deferred', 'delivered', 'bounced', 'expired'].map((state) => [state])]],
    row: (m) => [m.subject || '(no subject)', badge(outcomeOf(m)), m.to, [vendorTitle(m.vendor), ' · ', shortTime(m.at)]],
    open: message,
    advice: ['No mail yet. Send some from your app, or ', h('a', { href: link('start') }, 'send a sample'), '.'],
  });
  view.element.classList.add('mailbox');
  return view;
}

// Each step, its button, and the states in which it can happen.
const steps = [
  ['deliver', 'Deliver', ['queued', 'deferred']], ['open', 'Open', ['delivered']], ['click', 'Click', ['delivered']],
  ['complain', 'Complain', ['delivered']], ['bounce', 'Bounce', ['queued', 'deferred', 'delivered']],
];

function message(id) {
  const path = `/messages/${encodeURIComponent(id)}`;
  const [head, tabs, content, story] = [h('.stack'), h('nav.tabs', { 'aria-label': 'Content' }), h('.stack'), h('.stack')];
  const [code, links] = [h('.code'), h('.stack.tight.links')];
  const clicked = (n) => recordClick(path, n);
  const step = (what) => send('POST', `${path}/steps`, what);

  const panes = {
    html: (m) => preview(path, m, clicked),
    text: (m) => (m.text ? h('pre', m.text) : empty('This mail has no plain-text body.')),
    source: (_, source) => [h('a', { href: url(`${path}/raw`), download: 'message.eml' }, 'Download'), block(source)],
    attachments: (m) => (m.attachments.length === 0 ? empty('This mail has no attachments.') : table(['Name', 'Type', 'Size'], m.attachments.map((a, n) =>
      [[h('a', { href: url(`${path}/attachments/${n}`), download: '' }, a.name || '(no name)'), ' ', a.inline && badge('inline')], a.content_type, size(a.size)]))),
  };

  async function refresh({ params }) {
    const [m, callbacks, findings] = await Promise.all([get(path), get('/callbacks', { message_id: id }), get('/findings', { message_id: id, limit: 10 })]);
    const tab = Object.hasOwn(panes, params.tab) ? params.tab : 'html';
    draw(head, [outcomeOf(m), findings.items], () => [
      h('.row', h('h1', m.subject || '(no subject)'), badge(outcomeOf(m))),
      facts([
        ['From', m.from], ['To', m.to], ['Vendor', `${vendorTitle(m.vendor)}, ${dateTime(m.at)}`], ['Ref', m.ref],
        ['Mailbox', m.rule && (m.rule.name ?? m.rule.match)],
        ['Id', [h('code', m.id), ' ', !m.notice && h('a', { href: link('requests', null, { message_id: id }) }, 'Requests')]],
      ]),
      findings.items.map(findingNote),
    ]);
    const labels = { html: 'Preview', text: 'Text', source: 'Source', attachments: `Attachments (${m.attachments.length})` };
    draw(tabs, [tab, params], () => Object.entries(labels).map(([name, label]) =>
      h('a', { href: link('messages', id, { ...params, tab: name }), 'data-key': name, 'aria-current': name === tab && 'true' }, label)));
    const source = tab === 'source' && content.dataset.tab !== tab && await get(`${path}/raw`);
    content.dataset.tab = tab;
    draw(content, tab, () => panes[tab](m, source));
    draw(code, m.one_time_code, (text) => text && [
      h('span.muted', 'One-time code'), h('strong', text),
      button('Copy', () => copy(text.replace(' ', '')), { 'aria-label': 'Copy the one-time code' }),
    ]);
    draw(links, m.link_targets, (targets) => targets.length > 0 && linkList(targets, clicked));
    draw(story, [m.state, m.timeline, m.due, callbacks.items], () => !m.notice && [
      h('h2', 'Timeline'),
      h('.row', { role: 'group', 'aria-label': 'Make it happen now' }, steps.map(([name, label, states]) =>
        button(label, () => step({ do: name }), { disabled: !states.includes(m.state) || (name === 'click' && m.links.length === 0) }))),
      timeline(m, callbacks.items),
    ]);
  }

  return { element: h('.letter', h('.heading', head, code), h('.stack', tabs, content), h('.stack.beside', links, story)), refresh };
}
