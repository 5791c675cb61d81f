import { get, link } from '../api.js';
import { draw, empty, h } from '../dom.js';
import { badge, count, dateTime, vendorTitle } from '../format.js';

const examined = 1000;
const shownPerGroup = 8;

export default function findings() {
  const groups = h('.stack');
  const element = h('.page.stack', h('h1', 'Findings'), h('p.muted', 'What the vendors would not have told you.'), groups);
  return { element, refresh: async () => draw(groups, await get('/findings', { limit: examined, severity: 'all' }), render) };
}

function render({ items, total }) {
  if (total === 0) return empty('No findings. When a vendor refuses or ignores something that your app sends, the reason appears here.');
  return [
    total > examined && h('p.muted', `The newest ${count(examined)} of ${count(total)}.`),
    [...Map.groupBy(items, (f) => f.code)].map(([code, list]) => h('section.card.stack.tight',
      h('.row', h('h2', code), badge(count(list.length), 'warn'),
        list[0].severity === 'warning' && h('span.muted', 'A warning: it may be no defect')),
      h('p.muted', list[0].remedy),
      list.slice(0, shownPerGroup).map((f) => h('.entry', h('p', f.message), h('.row.muted', [vendorTitle(f.vendor), dateTime(f.at)].filter(Boolean).join(' · '),
        f.request_id && h('a', { href: link('requests', f.request_id) }, 'Request'),
        f.message_id && h('a', { href: link('messages', f.message_id) }, 'Message')))),
      list.length > shownPerGroup && h('p.muted', `And ${count(list.length - shownPerGroup)} earlier.`))),
  ];
}
