// The header's choice of a sandbox, and the menu of what can be done with one.
import { get, link, route, send } from './api.js';
import { button, draw, h, options } from './dom.js';
import { icon } from './icons.js';
import { snapshotButtons } from './snapshots.js';

/** [id, name] pairs. A sandbox goes by its label, and its id shows only where that does not tell it apart. */
function names(boxes) {
  const distinct = [...new Map(boxes.map((box) => [box.id, box])).values()];
  const namesakes = Map.groupBy(distinct, ({ id, label }) => label ?? id);
  return distinct.map(({ id, label }) => [id, label && namesakes.get(label).length > 1 ? `${label} (${id})` : label ?? id]);
}

function menu(...items) {
  const list = h('.menu', { id: 'menu', popover: true, click: () => list.hidePopover() }, items);
  const opener = h('button', { type: 'button', popovertarget: 'menu', 'aria-label': 'Sandbox menu', title: 'New, download, upload, delete' }, icon('menu'));
  list.addEventListener('beforetoggle', () => {
    const { left, bottom } = opener.getBoundingClientRect();
    list.style.top = `${bottom + 4}px`;
    list.style.left = `min(${left}px, 100vw - var(--width) - 8px)`;
  });
  return [opener, list];
}

/** Fills an element, and returns the function that shows the open sandbox in it. */
export function sandboxBar(element) {
  let current = { id: 'default' };
  const switcher = h('select', {
    'aria-label': 'Sandbox', focus: list, pointerenter: list,
    change: () => { location.hash = link(route().view, null, null, switcher.value); },
  });
  const create = button('New sandbox', async () => { location.hash = link('start', null, null, (await send('POST', 'sandboxes')).id); });
  const remove = button('Delete this sandbox', async () => {
    const path = `sandboxes/${encodeURIComponent(route().sandbox)}`;
    location.hash = link('start', null, null, 'default');
    await send('DELETE', path);
  });
  element.append(switcher, ...menu(create, snapshotButtons(), remove));

  async function list() {
    const { items } = await get('sandboxes', { limit: 1000 }).catch(() => ({ items: [] }));
    draw(switcher, names([{ id: 'default' }, current, ...items]), options);
    switcher.value = current.id;
    switcher.title = current.label ? `${current.label} (${current.id})` : current.id;
  }

  return (sandbox) => {
    current = sandbox;
    remove.hidden = sandbox.id === 'default';
    return list();
  };
}
