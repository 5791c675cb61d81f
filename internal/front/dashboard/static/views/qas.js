import { get, send, url } from '../api.js';
import { action, button, draw, empty, h } from '../dom.js';
import { badge, count, dateTime, plural, size, tone, vendorTitle } from '../format.js';

const results = ['verified', 'unknown', 'undeliverable', 'unreachable', 'illegitimate', 'disposable'];

const sampleFile = ['name,email', 'Ada,ada@example.com', 'Bo,bo@example.net', 'Cy,cy@example.org', 'Di,bounce@mockmail.test', 'Ed,ed@hotmial.com',
  'Flo,greylist@mockmail.test', 'Gus,gus@mailinator.com', 'Hal,stuck@mockmail.test', 'Ivy,ivy@gmail', ''].join('\r\n');

const pathOf = (folder, name) => `/qas/files/${folder}/${encodeURIComponent(name)}`;

export default function qas(server) {
  const upload = (name, content) => send('PUT', pathOf('incoming', name), content);
  const picker = h('input', {
    type: 'file', hidden: true,
    change: action(() => upload(picker.files[0].name, picker.files[0]).finally(() => { picker.value = ''; })),
  });
  const columns = h('.grid');
  const element = h('.page.stack',
    h('.row.spread', h('h1', 'QAS batches'),
      h('.row', picker, button('Upload a file…', () => picker.click()), button('Upload a sample', () => upload('sample.csv', sampleFile), { class: 'primary' }))),
    h('p.muted', `A CSV file put into incoming at ${vendorTitle('qas')}, `, h('code', `sftp://${server.addresses.sftp}`), ', comes back validated in outgoing.'),
    columns);
  const column = (title, files, advice) => h('section.stack', h('h2', title), files.length === 0 ? h('.card', empty(advice)) : files.map(fileCard));
  return {
    element,
    refresh: async () => draw(columns, (await get('/qas/files')).items, (files) => [
      column('incoming', files.filter((f) => f.folder === 'incoming'), 'Nothing is waiting. Upload a file, here or over SFTP.'),
      column('outgoing', files.filter((f) => f.folder === 'outgoing'), 'Results appear here when a job ends. If the clock is frozen, advance it.'),
      column('Rejected', files.filter((f) => !f.folder), 'A malformed file appears here with its cause.'),
    ]),
  };
}

function fileCard(f) {
  const [path, params] = [pathOf(f.folder, f.name), { account: f.account }];
  return h('article.card.stack.tight',
    h('.row.spread', h('h2', f.name), badge(f.state)),
    h('p.muted', [f.account, size(f.size), f.results && plural(f.records, 'record'), dateTime(f.at)].filter(Boolean).join(' · ')),
    f.due && h('p.muted', `${f.state === 'done' ? 'Kept until' : 'Will be done at'} ${dateTime(f.due)}`),
    f.reason && h('p.note.bad', f.reason),
    f.results && chart(f),
    f.folder && h('.row.spread', h('a', { href: url(path, params), download: '' }, 'Download'),
      button('Delete', () => send('DELETE', path, undefined, params), { 'data-key': path })));
}

const chart = (f) => h('.chart', results.map((name) => {
  const [n, bar] = [f.results[name] ?? 0, h(`.bar.${tone(name)}`)];
  bar.style.width = `${(100 * n) / f.records}%`;
  return [h('span', name), bar, h('span.muted', count(n))];
}));
