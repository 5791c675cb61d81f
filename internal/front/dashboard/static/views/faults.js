import { get, send } from '../api.js';
import { action, button, card, draw, empty, field, h, options, table } from '../dom.js';
import { badge, count } from '../format.js';

// Each kind: its channel, its label, the keys that choose it, and the inputs it adds as [key, label, value, placeholder].
const kinds = [
  ['HTTP', 'Answer with an error', {}, [['status', 'Status', 503], ['body', 'Body', '', 'the vendor’s own']]],
  ['HTTP', 'Answer slowly', {}, [['delay', 'Delay', '3s'], ['jitter', 'Jitter', '']]],
  ['HTTP', 'Reset before accepting', { drop: 'before' }],
  ['HTTP', 'Accept, and lose the reply', { drop: 'after' }],
  ['HTTP', 'Never answer', { hang: true }],
  ['HTTP', 'Cut the reply short', { truncate: true }],
  ['HTTP', 'A proxy’s error page', {}, [['proxy_error', 'Status', 502]]],
  ['HTTP', 'Limit the rate', {}, [['rate_limit.requests', 'Requests', 5], ['rate_limit.per', 'Per', '10s']]],
  ['HTTP', 'Limit the mails of each account', {}, [['rate_limit.mails', 'Mails', 100], ['rate_limit.per', 'Per', '1d']]],
  ['HTTP', 'Revoke the credentials', { revoke: true }],
  ['callback', 'Drop the callback', { callback: 'drop' }],
  ['callback', 'Send it twice', { callback: 'duplicate' }],
  ['callback', 'Let the next overtake it', { callback: 'reorder' }],
  ['callback', 'Send it late', { callback: 'late' }, [['by', 'By', '5m']]],
  ['callback', 'Send it before the reply', { callback: 'early' }],
  ['callback', 'Sign it wrongly', { callback: 'bad-signature' }],
  ['SFTP', 'Refuse the login', { sftp: 'refuse-login' }],
  ['SFTP', 'Cut the connection', { sftp: 'cut' }, [['bytes', 'After bytes', 0]]],
  ['SFTP', 'The disk is full', { sftp: 'disk-full' }],
  ['SFTP', 'Stall the job', { sftp: 'stall' }, [['by', 'By', '', 'for good']]],
  ['SFTP', 'Lose rows of the output', { sftp: 'missing-rows' }, [['rows', 'Rows', 1]]],
  ...['connect', 'auth', 'mail', 'rcpt', 'data'].map((stage) =>
    ['SMTP', `Refuse at ${stage.toUpperCase()}`, { smtp: stage }, [['reply', 'Reply', '451 4.3.0 Try again later']]]),
  ['SMTP', 'Accept the mail, and lose the reply', { smtp: 'data', drop: 'after' }],
];

const input = (name, label, value = '', placeholder = '') => field(label, h('input', { name, value, placeholder }));

export default function faults(server) {
  const vendor = h('select', { name: 'vendor', change: showKinds }, options([...server.vendors.map((v) => [v.name, v.title]), ['', 'Every vendor']]));
  const kind = h('select', { id: 'kind', change: showDetails });
  const details = h('.fields');
  const chosen = () => server.vendors.filter((v) => !vendor.value || v.name === vendor.value);

  function showKinds() {
    const channels = new Set(chosen().flatMap((v) => v.channels));
    kind.replaceChildren(...[...channels].map((channel) =>
      h('optgroup', { label: channel }, options(kinds.flatMap(([own, label], index) => (own === channel ? [[index, label]] : []))))));
    showDetails();
  }

  function showDetails() {
    const [channel, , keys, inputs = []] = kinds[kind.value];
    const choice = (name, label, values) => field(label, h('select', { name }, options([['', 'Any'], ...[...new Set(values)].map((value) => [value])])));
    details.replaceChildren(...[
      ...inputs.map((spec) => input(...spec)),
      channel === 'HTTP' && choice('operation', 'Operation', chosen().flatMap((v) => v.operations)),
      channel === 'callback' && keys.callback !== 'early' && choice('event', 'Event', chosen().flatMap((v) => v.events ?? [])),
      (['HTTP', 'callback'].includes(channel) || ['rcpt', 'data'].includes(keys.smtp)) && input('recipient', 'Recipient', '', 'anybody'),
    ].filter(Boolean));
  }

  // The server reads numbers from text, and says what is wrong with a value.
  const add = ({ target }) => {
    const fault = { ...kinds[kind.value][2] };
    for (const [name, value] of new FormData(target)) {
      const [key, inner] = name.split('.');
      if (value !== '') fault[key] = inner ? { ...fault[key], [inner]: value } : value;
    }
    return send('POST', '/faults', fault).catch((error) => { throw new Error(error.errors?.[0].message ?? error.message); });
  };

  const list = h('.stack');
  const element = h('.page.stack', h('h1', 'Faults'), h('section.card', list),
    h('form.card.stack', { submit: action(add) }, h('h2', 'Add a fault'),
      h('.grid', field('Vendor', vendor), field('What goes wrong', kind)), details,
      h('.fields', input('skip', 'Let pass first', '', '0'), input('times', 'Stop after hits', '', 'never'), input('every', 'Hit only each nth', '', '1'),
        input('probability', 'Probability', '', '1'), input('from', 'Start in', '', 'now'), input('until', 'End in', '', 'never')),
      h('.row', h('button.primary', 'Add the fault'))));
  showKinds();
  return { element, refresh: async () => draw(list, (await get('/faults', { limit: 1000 })).items, render) };
}

const describe = (spec) => Object.entries(spec).map(([key, value]) => `${key}: ${typeof value === 'object' ? JSON.stringify(value) : value}`).join(', ');

function render(items) {
  if (items.length === 0) return empty('Every vendor is well. Add a fault below to see how your app copes.');
  return [
    table(['#', 'Fault', 'Hits', ''], items.map(({ id, hits, seen, scripted, set_at: _, ...spec }) => [
      id, [h('code', describe(spec)), ' ', scripted && badge('scenario')], badge(`${count(hits)} of ${count(seen)}`, hits ? 'odd' : ''),
      button('Remove', () => send('DELETE', `/faults/${id}`), { 'data-key': id })])),
    h('.row', button('Remove all', () => send('DELETE', '/faults'))),
  ];
}
