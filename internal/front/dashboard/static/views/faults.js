// The rules that are in force, each kind with a form that adds one.
import { get, route } from '../api.js';
import { listFaults, onEdge } from '../banner.js';
import { button, h } from '../dom.js';
import { downloadScenario, madeIn, readLayers } from '../layers.js';
import accounts from '../rules/accounts.js';
import expectations from '../rules/expectations.js';
import faults from '../rules/faults.js';
import mailboxes from '../rules/mailboxes.js';
import phases from '../rules/phases.js';
import webhooks from '../rules/webhooks.js';

export default function rules(server) {
  const sections = [faults, mailboxes, phases, expectations, webhooks, accounts].map((section) => section(server));
  const element = h('.page.stack',
    h('.row.spread', h('h1', 'Faults and other rules'),
      button('Download as a scenario', () => downloadScenario(route().sandbox))),
    sections.map((section) => section.element));

  async function refresh() {
    const [tried, { items }, setup, verdict, layers] = await Promise.all([
      listFaults(), get('/mailboxes', { limit: 2 ** 30 }), get('/setup'), get('/verdict'), readLayers(),
    ]);
    const state = { faults: tried, mailboxes: items, setup, verdict, made: madeIn(layers) ?? {} };
    for (const section of sections) section.show(state);
  }
  onEdge(() => element.isConnected && refresh());
  return { element, refresh };
}
