// The layers of the scenario: laying a shipped one over them, taking one off, editing one, and undoing any of that.
import { get, route, send } from '../api.js';
import { button, card, draw, h, options, toast } from '../dom.js';
import { editor } from '../editor.js';
import { badge } from '../format.js';
import { downloadScenario, formsName, layOver, madeIn, putLayers, readLayers, sameLayer } from '../layers.js';

// By sandbox, the changes that were made here. One can be undone while the layers are as it left them.
const histories = new Map();

const samePile = (a, b) => a.length === b.length && a.every((layer, i) => sameLayer(layer, b[i]));

async function reset() {
  if (!confirm('Delete this sandbox’s messages, files and journal, and start its scenario again?')) return;
  await send('POST', '/reset');
  toast('The sandbox is reset.');
}

export default function scenario() {
  const { sandbox } = route();
  if (!histories.has(sandbox)) histories.set(sandbox, []);
  const history = histories.get(sandbox);
  let shipped;
  const [pile, done, about] = [h('.stack'), h('div', { id: 'undo', role: 'status' }), h('p.muted')];
  const chosen = () => shipped.find(({ name }) => name === choice.value);
  const describeChoice = () => { about.textContent = chosen().description; };
  const choice = h('select', { 'aria-label': 'Shipped scenario', change: describeChoice });
  const edit = editor(sandbox, change);

  async function change(what, read, layers, draft) {
    const { frozen, speed } = await get('/clock');
    const { clock } = await putLayers(read, layers);
    // Taking a layer off leaves the clock at that layer's pace, so an undo has to set it back.
    const pace = (clock.frozen !== frozen || clock.speed !== speed) && { frozen, speed };
    history.push({ what, before: read.layers, after: (await readLayers()).layers, pace, draft });
    await refresh();
  }

  async function undo() {
    const [last, read] = [history.at(-1), await readLayers()];
    if (!last || !samePile(read.layers, last.after)) throw new Error('The scenario has been changed since.');
    await putLayers(read, last.before);
    if (last.pace) await send('PUT', '/clock', last.pace);
    history.pop();
    if (last.draft) edit.restore(last.draft);
    await refresh();
    toast('Undone. Mail that has been sent or invented since stays.');
  }

  async function use() {
    const layer = { name: chosen().name, source: chosen().source };
    const read = await readLayers();
    const layers = layOver(read.layers.filter((other) => !sameLayer(other, layer)), layer);
    const again = samePile(layers, read.layers) || read.inherited.some((other) => sameLayer(other, layer));
    if (again) {
      toast(`“${layer.name}” is in force already. A reset brings back any rule of it that you have removed.`);
      return;
    }
    const hidden = /^phases:/m.test(layer.source) && madeIn(read)?.phases;
    const caveat = hidden ? ' Its phases do not run while the forms have some.' : '';
    await change(`You laid “${layer.name}” over your scenario.${caveat}`, read, layers);
  }

  async function takeOff(layer) {
    const read = await readLayers();
    const index = read.layers.findLastIndex((other) => sameLayer(other, layer));
    if (index < 0) throw new Error(`The layer “${layer.name}” has changed since it was listed.`);
    await change(`You took “${layer.name}” off.`, read, read.layers.toSpliced(index, 1));
  }

  function row(layer, index, inherited) {
    const original = shipped.find((other) => sameLayer(other, layer));
    const act = (label, work) =>
      button(label, work, { 'data-key': `${label} ${index}`, 'aria-label': `${label}: ${layer.name}` });
    const kind = (inherited && 'inherited') || (original && 'shipped') || 'yours';
    return h('li', badge(kind, kind === 'yours' ? 'info' : ''),
      h('details.said', h('summary', layer.name), h('pre', { tabindex: 0 }, layer.source)),
      !inherited && h('.row',
        layer.name !== formsName
          && act('Edit', () => edit.open(layer, original ? `${layer.name}, edited` : layer.name)),
        act('Take off', () => takeOff(layer))));
  }

  async function refresh() {
    if (!shipped) {
      shipped = (await get('scenarios')).items.filter(({ name }) => name !== 'default');
      choice.append(...options(shipped.map(({ name }) => [name])));
      describeChoice();
    }
    const read = await readLayers();
    const all = [...read.inherited, ...read.layers];
    draw(pile, read, () => (all.length === 0 ? h('p', 'Only the built-in mailboxes are in force.') : [
      h('p.muted',
        'In force, over the built-in mailboxes. An upper layer’s rules are tried first, and its settings win.'),
      h('ol.rules', all.map((layer, i) => row(layer, i, i < read.inherited.length)).reverse()),
    ]));
    const last = history.at(-1);
    draw(done, last && samePile(read.layers, last.after) && last.what, (what) =>
      what && h('.note.info.row.spread', h('p', what), button('Undo', undo)));
    edit.show(read);
  }

  const element = h('.page.stack',
    h('.row.spread', h('h1', 'Scenario'),
      h('.row', button('Download as a scenario', () => downloadScenario(sandbox)), button('Reset the sandbox', reset))),
    card('Lay a shipped one over yours', h('.row', choice, button('Use it', use), about)),
    h('section.card.stack', { id: 'layers' }, h('h2', 'Layers'), done, pile), edit.element);
  return { element, refresh };
}
