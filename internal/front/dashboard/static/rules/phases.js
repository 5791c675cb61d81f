// The phases, and the form that adds one.
import { draw, h } from '../dom.js';
import { day, plural } from '../format.js';
import { changeMade, reach } from '../layers.js';
import { period, standingBadge } from '../sentences.js';
import { addForm, entries, input, section } from './parts.js';

const add = (phase) => changeMade((made) => reach(made, ['phases'], []).push(phase));

const remove = (name) => changeMade((made) => { made.phases = made.phases?.filter((phase) => phase.name !== name); });

function entriesOf({ setup, made, faults, mailboxes }) {
  return setup.phases.map((phase) => {
    const { name } = phase;
    const rules = [...faults, ...mailboxes].filter((rule) => rule.phase === name).length;
    return {
      mark: standingBadge(phase.standing), name, text: `${period(phase)}.`,
      notes: [rules > 0 ? `${plural(rules, 'rule')} of its own` : 'No rules of its own'],
      key: name, remove: made.phases?.some((own) => own.name === name) && (() => remove(name)),
    };
  });
}

export default function phaseSection() {
  const list = h('.stack');
  const replaces = h('p.note.warn', 'A phase that you add here takes the place of those above, until you remove it.');
  const element = section('phases', 'Phases',
    'Stretches of time that follow one another, each with rules of its own.', list,
    addForm('phase', add, replaces,
      h('.fields', input('name', 'Name', '', 'such as outage'), input('for', 'Lasts', '', 'for good, or 10m')),
      h('p.muted',
        'The first phase starts when you add it, and again at a reset, so freeze the clock while you build. ',
        'To give a phase a fault or a mailbox, choose it under “Applies” in that form.')));

  function show(state) {
    const shown = entriesOf(state);
    replaces.hidden = shown.length === 0 || Boolean(state.made.phases);
    draw(list, [shown, state.setup.phases, replaces.hidden, day()], () => entries(shown, 'There are no phases.'));
  }
  return { element, show };
}
