// The faults, and the form that adds one.
import { send } from '../api.js';
import { button, draw, field, h, options } from '../dom.js';
import { day } from '../format.js';
import { changeMade, formsName } from '../layers.js';
import { faultSentence } from '../sentences.js';
import { addForm, choice, entries, fill, input, section, select, vendorPairs } from './parts.js';
import { accountField, addRule, ruleEntry, senderField, subjectField, timing } from './rule.js';

// Each kind: its channel, its label, the keys that choose it, and its inputs as [key, label, value, placeholder].
const kinds = [
  ['HTTP', 'Answer with an error', {}, [['status', 'Status', 503], ['body', 'Body', '', 'the vendor’s own']]],
  ['HTTP', 'Answer slowly', {}, [['delay', 'Delay', '3s'], ['jitter', 'Jitter', '']]],
  ['HTTP', 'Reset before accepting', { drop: 'before' }],
  ['HTTP', 'Accept, and lose the reply', { drop: 'after' }],
  ['HTTP', 'Never answer', { hang: true }],
  ['HTTP', 'Cut the reply short', { truncate: true }],
  ['HTTP', 'A proxy’s error page', {}, [['proxy_error', 'Status', 502]]],
  ['HTTP', 'Limit the rate', {}, [['rate_limit.requests', 'Requests', 5], ['rate_limit.per', 'Per', '10s']]],
  ['HTTP', 'Limit the rate of each account', { rate_limit: { per_account: true } },
    [['rate_limit.requests', 'Requests', 5], ['rate_limit.per', 'Per', '10s']]],
  ['HTTP', 'Limit the mails of each account', {},
    [['rate_limit.mails', 'Mails', 100], ['rate_limit.per', 'Per', '1d']]],
  ['HTTP', 'Reject one recipient', { reject_recipient: true }],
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

/** The fields for the conditions that a kind can have. */
function conditions(channel, { smtp, callback }, vendors) {
  const seesMail = ['HTTP', 'callback'].includes(channel) || smtp === 'data';
  return [
    channel === 'HTTP' && choice('operation', 'Operation', vendors.flatMap((v) => v.operations)),
    channel === 'HTTP' && choice('host', 'Host', vendors.flatMap((v) => v.hosts)),
    callback && callback !== 'early' && choice('event', 'Event', vendors.flatMap((v) => v.events ?? [])),
    smtp !== 'connect' && accountField(),
    (seesMail || smtp === 'rcpt') && input('recipient', 'Recipient', '', 'anybody'),
    (seesMail || smtp === 'rcpt' || smtp === 'mail') && senderField(),
    seesMail && subjectField(),
  ];
}

async function removeAll(faults) {
  if (faults.some(({ layer }) => layer === formsName)) {
    await changeMade((made) => [made, ...made.phases ?? []].forEach((owner) => delete owner.faults));
  }
  await send('DELETE', '/faults');
}

export default function faultSection(server) {
  const vendor = select('vendor', [...vendorPairs(server.vendors), ['', 'Every vendor']], showKinds);
  const kind = h('select', { id: 'kind', name: 'kind', change: showDetails });
  const [details, only, list, when] = [h('.fields'), h('.fields'), h('.stack'), timing()];
  const chosen = () => server.vendors.filter((v) => !vendor.value || v.name === vendor.value);

  function showKinds() {
    const before = kind.value;
    fill(kind, [...new Set(chosen().flatMap((v) => v.channels))].map((channel) => h('optgroup', { label: channel },
      options(kinds.flatMap(([own, label], index) => (own === channel ? [[index, label]] : []))))));
    kind.value = before;
    if (kind.selectedIndex < 0) kind.selectedIndex = 0;
    showDetails();
  }

  function showDetails() {
    const [channel, , keys, inputs = []] = kinds[kind.value];
    const typed = new Map([...only.querySelectorAll('input')].map(({ name, value }) => [name, value]));
    fill(details, inputs.map((spec) => input(...spec)));
    details.hidden = inputs.length === 0;
    fill(only, conditions(channel, keys, chosen()));
    only.parentNode.hidden = only.children.length === 0;
    for (const control of only.querySelectorAll('input')) control.value = typed.get(control.name) ?? '';
  }

  function add({ kind: index, ...values }) {
    const keys = kinds[index][2];
    const limit = values.rate_limit && { rate_limit: { ...keys.rate_limit, ...values.rate_limit } };
    return addRule('faults', { ...keys, ...values, ...limit });
  }

  const element = section('faults', 'Faults', 'They are tried from the top, and the first that hits decides.', list,
    addForm('fault', add, h('.grid', field('Vendor', vendor), field('What goes wrong', kind)), details,
      h('fieldset', h('legend', 'Only for'), only), when.element));
  showKinds();

  function show(state) {
    when.show(state);
    draw(list, [state.faults, day()], ([faults]) => [
      entries(faults.map(ruleEntry('faults', faultSentence)), 'Every vendor is well.'),
      faults.length > 1 && h('.row', button('Remove all', () => removeAll(faults))),
    ]);
  }
  return { element, show };
}
