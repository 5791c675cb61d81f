// What the sections of the rules' view are built from. A section is its element, and show(state).
import { action, button, field, h, options, toast } from '../dom.js';
import { count } from '../format.js';

export const input = (name, label, value = '', placeholder = '') =>
  field(label, h('input', { name, value, placeholder, autocomplete: 'off' }));

export const select = (name, pairs, change) => h('select', { name, change }, options(pairs));

/** A field to pick one of some words, or none. */
export const choice = (name, label, words) =>
  field(label, select(name, [['', 'Any'], ...[...new Set(words)].map((word) => [word])]));

export const vendorPairs = (vendors) => vendors.map(({ name, title }) => [name, title]);

export const fill = (element, children) => element.replaceChildren(...children.filter(Boolean));

/** The filled fields, where `a.b` is b within a. The server reads numbers from text, and judges each value. */
function valuesOf(form) {
  const values = {};
  for (const [name, text] of new FormData(form)) {
    const [key, inner] = name.split('.');
    const value = text.trim();
    if (value !== '') values[key] = inner ? { ...values[key], [inner]: value } : value;
  }
  return values;
}

/** A form that unfolds. It hands its values to `add`, and shows a refusal above its button. */
export function addForm(noun, add, ...content) {
  const problem = h('.stack.tight', { role: 'alert' });
  let last = Promise.resolve();
  const attempt = async (values) => {
    problem.replaceChildren();
    try {
      await add(values);
      toast(`The ${noun} is added.`);
    } catch (error) {
      fill(problem, (error.errors ?? [error]).map(({ message }) => h('p.note.bad', message)));
    }
  };
  // One at a time, or a second would build on a scenario that lacks the first.
  const submit = action(({ target }) => {
    const values = valuesOf(target);
    last = last.then(() => attempt(values));
    return last;
  });
  return h('details.add', h('summary', `Add ${/^[aeiou]/.test(noun) ? 'an' : 'a'} ${noun}`),
    h('form.stack', { id: `add-${noun}`, submit }, content, problem,
      h('.row', h('button.primary', `Add the ${noun}`))));
}

export const group = (legend, ...fields) => h('fieldset', h('legend', legend), h('.fields', fields));

export const section = (id, title, about, ...content) =>
  h('section.card.stack', { id }, h('.stack.tight', h('h2', title), h('p.muted', about)), content);

const mostShown = 200;

/** Each entry has a `text`, and may have a `mark`, a `name`, `notes`, and a `key` with a function to `remove` it. */
export function entries(list, none) {
  if (list.length === 0) return h('p', none);
  return [
    h('ol.rules', list.slice(0, mostShown).map(({ mark, name, text, notes = [], key, remove }) => h('li',
      mark,
      h('.said', h('p', name && [h('strong', name), ': '], text), h('p.muted', notes.filter(Boolean).join(' · '))),
      remove && button('Remove', remove, { 'data-key': key, 'aria-label': `Remove: ${name ?? text}` })))),
    list.length > mostShown && h('p.muted', `And ${count(list.length - mostShown)} more.`),
  ];
}
