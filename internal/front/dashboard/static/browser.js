// A list with filters and pages, beside the item that is open.
import { get, link, route } from './api.js';
import { button, draw, empty, h, options } from './dom.js';
import { count, day } from './format.js';

const pageSize = 50;

export const vendorFilter = (server) => ['vendor', 'All vendors', server.vendors.map((v) => [v.name, v.title])];

/**
 * name:    the view, and its list in the API
 * search:  [parameter, placeholder]
 * deeper:  the same for a second search, if there is one
 * filters: [parameter, label for none, choices] each
 * fixed:   a parameter that only a link sets
 * row:     item => [title, mark, second line, time]
 * open:    id => {element, refresh(route)}
 */
export function browser({ name, search, deeper, filters, fixed, row, open, advice }) {
  const go = (changes) => location.replace(link(name, route().item, { ...route().params, offset: '', ...changes }));
  const searchBox = ([parameter, placeholder]) => {
    let typing;
    return h('input', {
      type: 'search', name: parameter, placeholder, 'aria-label': placeholder,
      input: ({ target }) => {
        clearTimeout(typing);
        typing = setTimeout(() => route().view === name && go({ [parameter]: target.value }), 200);
      },
    });
  };
  const controls = [
    ...[search, deeper].filter(Boolean).map(searchBox),
    ...filters.map(([parameter, none, choices]) =>
      h('select', { name: parameter, 'aria-label': parameter, change: ({ target }) => go({ [parameter]: target.value }) }, options([['', none], ...choices]))),
  ];
  const items = h('.items', { keydown: moveByKey });
  const footer = h('footer.row.spread');
  const detail = h('section.detail.stack', { 'aria-label': 'Details' });
  const element = h('.split', h('section.list', { 'aria-label': name }, h('form.row', { submit: (event) => event.preventDefault() }, controls), items, footer), detail);
  let opened = { id: null };

  async function showList({ item, params }) {
    const wanted = Object.fromEntries(controls.map((control) => [control.name, params[control.name]]));
    if (fixed) wanted[fixed] = params[fixed];
    for (const control of controls) if (control !== document.activeElement) control.value = wanted[control.name] ?? '';
    const offset = Math.max(0, parseInt(params.offset, 10) || 0);
    const page = await get(`/${name}`, { ...wanted, offset, limit: pageSize });
    draw(items, [page.items, item, params, day()], () => {
      if (page.items.length === 0) return empty(offset || Object.values(wanted).some(Boolean) ? 'Nothing matches. Clear the search or the filters.' : advice);
      return page.items.map((entry) => {
        const [title, mark, second, time] = row(entry);
        return h('a.item', { href: link(name, entry.id, params), 'data-key': entry.id, 'aria-current': String(entry.id) === item && 'true' },
          h('.line', h('strong', title), h('span', mark)), h('.line.muted', h('span', second), h('span', time)));
      });
    });
    draw(footer, [offset, page.total, page.dropped, params[fixed]], () => [
      params[fixed] && button('Show all', () => go({ [fixed]: '' })),
      h('span.muted', page.total ? `${count(offset + 1)}–${count(offset + page.items.length)} of ${count(page.total)}` : 'None',
        page.dropped > 0 && ` (${count(page.dropped)} dropped)`),
      h('.row',
        button('Newer', () => go({ offset: Math.max(0, offset - pageSize) }), { disabled: offset === 0 }),
        button('Older', () => go({ offset: offset + pageSize }), { disabled: offset + pageSize >= page.total })),
    ]);
  }

  async function showItem(at) {
    element.classList.toggle('open', Boolean(at.item));
    const back = h('a.back', { href: link(name, null, at.params) }, '← Back to the list');
    if (opened.id !== at.item) {
      opened = { id: at.item, ...(at.item ? open(at.item) : { element: empty('Choose one from the list. The arrow keys move through it.') }) };
      detail.replaceChildren(back, opened.element);
    }
    try {
      await opened.refresh?.(at);
    } catch (error) {
      if (error.status !== 404) throw error;
      opened = { id: at.item };
      detail.replaceChildren(back, empty('This is no longer kept: the sandbox was reset, or newer entries took its place.'));
    }
  }

  return { element, refresh: (at) => Promise.all([showList(at), showItem(at)]) };
}

function moveByKey(event) {
  const side = { ArrowDown: 'nextElementSibling', j: 'nextElementSibling', ArrowUp: 'previousElementSibling', k: 'previousElementSibling' }[event.key];
  const next = side && event.target.closest('.item')?.[side];
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.click();
}

/** An open item that is one reply of the API, drawn whole. */
export function simpleDetail(path, render) {
  const element = h('.stack');
  return { element, refresh: async () => draw(element, await get(path), render) };
}
