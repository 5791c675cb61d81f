// The scenario's webhooks and gates, and the form that sets one.
import { get } from '../api.js';
import { draw, field, h } from '../dom.js';
import { vendorTitle } from '../format.js';
import { changeMade, pruned, reach } from '../layers.js';
import { addForm, choice, entries, fill, input, section, select } from './parts.js';

const hooks = ['vendors', 'surenotify', 'webhooks'];
const gates = ['vendors', 'sp247', 'gates'];

function add({ vendor, url, event, gate }) {
  if (!url) throw new Error('Give the URL at which your app takes the callbacks.');
  return changeMade(async (made) => {
    const { surenotify, sp247 } = (await get('/setup')).vendors;
    if (vendor === 'surenotify') {
      for (const name of event ? [event] : Object.keys(surenotify.webhooks)) reach(made, hooks, {})[name] = url;
      return;
    }
    // An upper layer's gate replaces a lower one's whole, so its credentials and headers are carried over.
    for (const id of gate ? [gate] : Object.keys(sp247.gates)) {
      reach(made, gates, {})[id] = pruned({ ...sp247.gates[id], url });
    }
  });
}

function entriesOf({ surenotify, sp247 }, own = {}) {
  const entry = (path, isOwn, keys, text) => ({
    text, key: text,
    remove: isOwn && (() => changeMade((made) => keys.forEach((key) => delete reach(made, path, {})[key]))),
  });
  const set = Object.entries(surenotify.webhooks).filter(([, url]) => url);
  const byURL = Map.groupBy(set, ([event, url]) => `${Boolean(own.surenotify?.webhooks?.[event])} ${url}`);
  return [
    ...[...byURL.values()].map((pairs) => {
      const events = pairs.map(([event]) => event);
      return entry(hooks, Boolean(own.surenotify?.webhooks?.[events[0]]), events,
        `${vendorTitle('surenotify')} posts each ${new Intl.ListFormat('en-GB').format(events)} to ${pairs[0][1]}`);
    }),
    ...Object.entries(sp247.gates ?? {}).filter(([, { url }]) => url).map(([id, { url }]) =>
      entry(gates, Boolean(own.sp247?.gates?.[id]), [id],
        `${vendorTitle('sp247')} posts the reports of the gate ${id} to ${url}`)),
  ];
}

export default function webhookSection(server) {
  const [list, which] = [h('.stack'), h('div')];
  const vendor = select('vendor', ['surenotify', 'sp247'].map((name) => [name, vendorTitle(name)]), showWhich);
  function showWhich() {
    fill(which, [vendor.value === 'sp247' ? input('gate', 'Gate', '', 'all of them')
      : choice('event', 'Event', server.vendors.find(({ name }) => name === 'surenotify').events)]);
  }
  showWhich();
  const element = section('webhooks', 'Webhooks',
    'Where the scenario has a first account’s callbacks posted. Those that your app registers itself are not listed.',
    list, addForm('webhook', add, h('.fields', field('Vendor', vendor), which),
      input('url', 'URL', '', 'http://localhost:3000/hooks')));
  const show = ({ setup, made }) => draw(list, [setup.vendors, made.vendors], (data) =>
    entries(entriesOf(...data), 'The scenario has no webhook.'));
  return { element, show };
}
