import { get, send } from '../api.js';
import { action, button, card, draw, h, options, toast } from '../dom.js';

const starter = `version: 1

mailboxes:
  - match: "*@slow.example"
    timeline:
      - {after: 30s, do: defer, code: 451, status: 4.7.1, reason: Try again later}
      - {after: 5m, do: deliver}
`;

export default function scenario() {
  let [layers, shipped, errors, edited] = [[], null, [], false];
  const [numbers, problems, status, about] = [h('.mono', { 'aria-hidden': 'true' }), h('.stack.tight', { role: 'alert' }), h('p.muted'), h('p.muted')];
  const text = h('textarea', {
    'aria-label': 'The scenario, as YAML', spellcheck: 'false', wrap: 'off',
    input: () => { edited = true; showLines(); },
    keydown: (event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && action(apply)(event),
  });
  const describeChoice = () => { about.textContent = shipped.find((s) => s.name === choice.value).description; };
  const choice = h('select', { 'aria-label': 'Shipped scenario', change: describeChoice });

  function showLines() {
    text.rows = Math.max(14, text.value.split('\n').length + 1);
    draw(numbers, [text.rows, errors], () => Array.from({ length: text.rows }, (_, i) => h(errors.some((e) => e.line === i + 1) ? '.bad' : '', String(i + 1))));
    draw(problems, errors, () => errors.map((e) => h('button.note.bad', { type: 'button', click: () => select(e) }, `Line ${e.line}, column ${e.column}: ${e.message}`)));
  }

  function select({ line, column }) {
    const lines = text.value.split('\n');
    const start = lines.slice(0, line - 1).reduce((sum, earlier) => sum + earlier.length + 1, 0);
    text.focus();
    text.setSelectionRange(start + column - 1, start + (lines[line - 1]?.length ?? 0));
    numbers.children[line - 1]?.scrollIntoView({ block: 'nearest' });
  }

  async function put(body, params) {
    try {
      await send('PUT', '/scenario', body, params);
      [errors, edited] = [[], false];
      toast('The scenario is in force.');
    } catch (error) {
      if (!error.errors) throw error;
      ({ errors } = error);
    }
    showLines();
    if (errors.length > 0) select(errors[0]);
  }

  // The editor holds the top layer, and those under it stay.
  const apply = () => put(text.value, { keep: Math.max(0, layers.length - 1) });

  async function reset() {
    if (!confirm('Delete this sandbox’s messages, files and journal, and start its scenario again?')) return;
    await send('POST', '/reset');
    toast('The sandbox is reset.');
  }

  const element = h('.page.stack',
    h('.row.spread', h('h1', 'Scenario'), button('Reset the sandbox', reset)),
    card('Use a shipped one', h('.row', choice, button('Use it', () => put('', { name: choice.value })), about)),
    card('Edit', status, h('.editor', numbers, text), problems,
      h('.row', button('Apply', apply, { class: 'primary' }), h('span.muted', 'Or Ctrl+Enter. Messages and files stay, and no file on disk is changed.'))));

  async function refresh() {
    if (!shipped) {
      shipped = (await get('scenarios')).items.filter((s) => s.name !== 'default');
      choice.append(...options(shipped.map((s) => [s.name])));
      describeChoice();
    }
    ({ layers } = await get('/scenario'));
    const names = layers.map((layer) => (layer.name === 'body' ? 'the text below' : layer.name));
    status.textContent = layers.length === 0 ? 'Only the built-in mailboxes are in force. Here is an example to start from.'
      : `In force: ${[...names.toReversed(), 'the built-in mailboxes'].join(', over ')}.`;
    const source = layers.at(-1)?.source ?? starter;
    if (!edited && text.value !== source) text.value = source;
    showLines();
  }
  return { element, refresh };
}
