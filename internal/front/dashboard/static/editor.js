// The editor of one layer of the scenario. What has not been applied is kept, per sandbox, as long as the tab lives.
import { action, button, card, draw, h, toast } from './dom.js';
import { formsName, layOver, madeIn, readLayers, sameLayer } from './layers.js';

const ownName = 'dashboard editor';

const starter = `version: 1

mailboxes:
  - match: "*@slow.example"
    timeline:
      - {after: 30s, do: defer, code: 451, status: 4.7.1, reason: Try again later}
      - {after: 5m, do: deliver}
`;

// A draft has its `text`, the `name` to apply it under, and in `base` the layer that it replaces, if any.
// The map stands in for a storage that is full or switched off.
const drafts = new Map();

function recall(key) {
  try {
    return drafts.has(key) ? drafts.get(key) : JSON.parse(sessionStorage.getItem(key));
  } catch {
    return null;
  }
}

function remember(key, draft) {
  drafts.set(key, draft);
  try {
    sessionStorage.setItem(key, JSON.stringify(draft));
  } catch { /* it then survives a change of view, and not a reload */ }
}

/** The layers with a draft applied, or null if the user would rather keep somebody else's change. */
function withDraft(layers, { name, base, text }) {
  const layer = { name, source: text };
  const unchanged = layers.findLastIndex((other) => sameLayer(other, base));
  if (unchanged >= 0) return layers.with(unchanged, layer);
  const changed = layers.findLastIndex((other) => other.name === name);
  if (changed < 0) return layOver(layers, layer);
  return confirm(`The layer “${name}” has changed since you began. Replace it?`)
    ? layers.with(changed, layer) : null;
}

/** `change(what, read, layers, draft)` puts layers in force. */
export function editor(sandbox, change) {
  const key = `mockmail draft ${location.pathname} ${sandbox}`;
  let [draft, errors, read] = [recall(key), [], null];
  let target = draft ?? { name: ownName };
  const [numbers, status] = [h('.mono', { 'aria-hidden': 'true' }), h('p.muted')];
  const problems = h('.stack.tight', { role: 'alert' });
  const masked = h('p.note.warn',
    `The accounts of the layer “${formsName}” replace that vendor’s accounts in this one.`);
  const text = h('textarea', {
    'aria-label': 'The scenario, as YAML', spellcheck: 'false', wrap: 'off',
    input: () => setDraft({ ...target, text: text.value }),
    keydown: (event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && action(apply)(event),
  });
  const discard = button('Discard the draft', () => confirmLoss() && aim({ name: ownName }));

  const confirmLoss = () => !draft || confirm('Discard the text that you have not applied?');

  function setDraft(next) {
    draft = next;
    remember(key, draft);
    render();
  }

  function aim(next) {
    [target, errors] = [next, []];
    setDraft(null);
  }

  function render() {
    if (!read) return;
    if (!draft) { // it follows its layer
      const layers = read.layers;
      const base = layers.findLast((l) => sameLayer(l, target.base)) ?? layers.findLast((l) => l.name === target.name);
      target = base ? { name: target.name, base } : { name: ownName, base: layers.findLast((l) => l.name === ownName) };
    }
    const source = draft?.text ?? target.base?.source ?? starter;
    if (text.value !== source) text.value = source;
    status.textContent = (draft ? 'Not applied yet. ' : '') + (target.base
      ? `Apply replaces the layer “${target.base.name}”, and no other.` : 'Apply adds this text as a new layer.');
    discard.hidden = !draft;
    masked.hidden = !source.includes('accounts')
      || !Object.values(madeIn(read)?.vendors ?? {}).some((v) => v?.accounts);
    text.rows = Math.max(14, source.split('\n').length + 1);
    draw(numbers, [text.rows, errors], () => Array.from({ length: text.rows }, (_, i) =>
      h(errors.some((e) => e.line === i + 1) ? '.bad' : '', String(i + 1))));
    draw(problems, errors, () => errors.map((e) => h('button.note.bad', { type: 'button', click: () => select(e) },
      `Line ${e.line}, column ${e.column}: ${e.message}`)));
  }

  function select({ line, column }) {
    const lines = text.value.split('\n');
    const start = lines.slice(0, line - 1).reduce((sum, earlier) => sum + earlier.length + 1, 0);
    text.focus();
    text.setSelectionRange(start + column - 1, start + (lines[line - 1]?.length ?? 0));
    numbers.children[line - 1]?.scrollIntoView({ block: 'nearest' });
  }

  async function apply() {
    const applied = { ...target, text: text.value };
    const now = await readLayers();
    const layers = withDraft(now.layers, applied);
    if (!layers) return;
    try {
      await change(`You applied the layer “${applied.name}”.`, now, layers, applied);
    } catch (error) {
      // The lines of a mistake in another layer are not this text's.
      if (!error.errors || error.errors.some(({ file }) => file && file !== applied.name)) throw error;
      ({ errors } = error);
      render();
      select(errors[0]);
      return;
    }
    [read, errors] = [{ ...now, layers }, []];
    target = { name: applied.name, base: { name: applied.name, source: applied.text } };
    setDraft(text.value === applied.text ? null : { ...target, text: text.value });
    toast('The scenario is in force.');
  }

  return {
    element: card('Edit', status, h('.editor', numbers, text), masked, problems,
      h('.row', button('Apply', apply, { class: 'primary' }), discard,
        h('span.muted', 'Ctrl+Enter applies too. Messages and files stay, and no file on disk is changed.'))),
    show(layers) {
      read = layers;
      render();
    },
    /** Takes back a draft whose applying was undone, unless there is a newer one. */
    restore(undone) {
      if (draft) return;
      target = undone;
      setDraft(undone);
    },
    /** Opens a layer, to be applied under a name. */
    open(base, name) {
      if (!confirmLoss()) return;
      aim({ name, base });
      text.focus();
    },
  };
}
