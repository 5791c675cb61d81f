import { base, link, send } from '../api.js';
import { button, card, draw, facts, field, h, options, table, toast } from '../dom.js';
import { statusBadge } from '../format.js';

/** Fills the sandbox with traffic, and then shows the overview. */
export const tourButton = () => button('Take the tour', async ({ currentTarget: pressed }) => {
  const overview = link('overview');
  pressed.disabled = true;
  try {
    toast((await send('POST', '/samples', { tour: true })).reply);
    location.hash = overview;
  } finally {
    pressed.disabled = false;
  }
}, { class: 'primary' });

export default function start(server) {
  const mailboxes = server.mailboxes.filter((box) => box.description);
  const to = h('input', { value: 'late-bounce@mockmail.test', list: 'mailboxes', size: 34 });
  const cards = h('.grid');
  const element = h('.page.stack',
    h('.row.spread',
      h('.stack.tight', h('h1', 'Five vendors, one address'), h('p.muted', 'Point your app at ', h('code', base), ', or send a sample from here.')),
      field('Samples go to', to)),
    h('datalist', { id: 'mailboxes' }, options(mailboxes.filter((box) => box.match !== '*').map((box) => [box.match]))),
    h('section.card.row.tour', tourButton(),
      h('p.muted', 'The tour fills every view with a shop’s traffic at all five vendors, including a short outage. ',
        'It moves this sandbox’s clock on by 30 minutes. Your webhooks hear nothing of its mail.')),
    cards,
    card('Built-in mailboxes', h('p.muted', 'The address decides what happens to a mail, at every vendor. A +tag is ignored.'),
      table(['Address', 'What happens'], mailboxes.map((box) => [h('code', box.match), box.description]))));

  function vendorCard(vendor, credentials) {
    const result = h('span', { role: 'status' });
    const sample = async () => {
      const { status, reply } = await send('POST', '/samples', { vendor: vendor.name, to: to.value });
      const view = { qas: 'requests', everest: 'everest' }[vendor.name] ?? 'messages';
      const failed = !status || status >= 400;
      result.replaceChildren(status ? statusBadge(status) : reply, ' ', h('a', { href: link(failed ? 'requests' : view) }, 'See it'));
    };
    return card(vendor.title,
      facts([
        ['HTTP', h('code', base, h('wbr'), vendor.paths[0])],
        ...['SFTP', 'SMTP'].map((name) => [name, vendor.channels.includes(name) && h('code', server.addresses[name.toLowerCase()])]),
        ['Real host', h('code', vendor.hosts[0])],
        ...Object.entries(credentials).filter(([name]) => name !== 'users').map(([name, value]) => [name, h('code', String(value))]),
      ]),
      h('.row', button('Send a sample', sample, { 'data-key': `sample-${vendor.name}` }), result));
  }

  return { element, refresh: (_, sandbox) => draw(cards, sandbox.credentials, (all) => server.vendors.map((v) => vendorCard(v, all[v.name]))) };
}
