// What the sections on faults and on mailboxes have in common.
import { get, send } from '../api.js';
import { draw, field, h, options } from '../dom.js';
import { changeMade, formsName, reach } from '../layers.js';
import { hitsInWords, standingBadge } from '../sentences.js';
import { group, input } from './parts.js';

export const accountField = () => input('account', 'Account', '', 'any, or “first”');
export const senderField = () => input('sender', 'Sender', '', 'anybody');
export const subjectField = () => input('subject', 'Subject', '', 'any, or *invoice*');

/** The fields for a rule's turns and window, and for where it is kept. */
export function timing() {
  const home = h('select', { name: 'home' });
  const element = [
    group('How often', input('skip', 'Let pass first', '', '0'), input('times', 'Stop after hits', '', 'never'),
      input('every', 'Hit only each nth', '', '1'), input('probability', 'Probability', '', '1, or 0.2 for a fifth')),
    group('When', field('Applies', home), input('from', 'Start in', '', 'now, or 20m'),
      input('until', 'End in', '', 'never, or 30m'), input('name', 'Name', '', 'none')),
  ];
  function show({ made }) {
    const chosen = home.value;
    draw(home, (made.phases ?? []).map(({ name }) => name), (names) => options([
      ['', 'Until a reset'], ['scenario', 'Also after a reset'],
      ...names.map((name) => [`phase ${name}`, `In the phase “${name}”`]),
    ]));
    home.value = chosen;
    if (home.selectedIndex < 0) home.value = '';
  }
  return { element, show };
}

/** Adds a rule to `faults` or `mailboxes`. As at run time, a new mailbox is tried first and a new fault last. */
export function addRule(list, { home, ...rule }) {
  if (!home) return send('POST', `/${list}`, rule);
  return changeMade((made) => {
    const owner = home === 'scenario' ? made : made.phases?.find(({ name }) => home === `phase ${name}`);
    if (!owner) throw new Error('That phase has been removed.');
    reach(owner, [list], [])[list === 'faults' ? 'push' : 'unshift'](rule);
  });
}

function removeRule(list, { id, layer }) {
  if (layer !== formsName) return send('DELETE', `/${list}/${id}`);
  return changeMade(async (made) => {
    // Its path is read anew, since removing another rule shifts it.
    const rule = (await get(`/${list}`, { limit: 2 ** 30 })).items.find((other) => other.id === id);
    const keys = rule?.path.split('.');
    if (keys) reach(made, keys.slice(0, -1), []).splice(Number(keys.at(-1)), 1);
  });
}

const origin = ({ scripted, layer }) => (scripted ? `from the layer “${layer}”` : 'until a reset');

export const ruleEntry = (list, sentence) => (rule) => ({
  mark: standingBadge(rule.standing), name: rule.name, text: sentence(rule),
  notes: [hitsInWords(rule), rule.description, rule.like && `like “${rule.like}”`, origin(rule)],
  key: rule.id, remove: () => removeRule(list, rule),
});
