// Elements are built from values, and a value only ever becomes a text node or
// an attribute. The page's policy makes the browser refuse anything else.

/** h('a.item', {href}, child, [more]) makes an element. Null and false are left out. */
export function h(selector, ...content) {
  const [tag, ...classes] = selector.split('.');
  const element = document.createElement(tag || 'div');
  element.classList.add(...classes.filter(Boolean));
  if (content[0]?.constructor === Object) {
    for (const [name, value] of Object.entries(content.shift())) {
      if (typeof value === 'function') element.addEventListener(name, value);
      else if (value != null && value !== false) element.setAttribute(name, value === true ? '' : value);
    }
  }
  element.append(...nodes(content));
  return element;
}

/** The same for SVG, whose attributes are always given. */
export function svg(tag, attributes, ...content) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...nodes(content));
  return element;
}

const nodes = (content) => content.flat(Infinity).filter((child) => child != null && child !== false && child !== '');

const shown = new WeakMap();

/** Redraws an element if its data has changed, and keeps the focus on what has the same data-key. */
export function draw(element, data, render) {
  const version = JSON.stringify(data);
  if (shown.has(element) && shown.get(element) === version) return;
  shown.set(element, version);
  const focused = element.contains(document.activeElement) && document.activeElement.dataset.key;
  element.replaceChildren(...nodes([render(data)]));
  if (focused) element.querySelector(`[data-key="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
}

let toastTimer;

export function toast(text, bad = false) {
  const element = document.getElementById('toast');
  element.textContent = text;
  element.className = bad ? 'bad' : '';
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => element.replaceChildren(), bad ? 8000 : 3500);
}

/** Makes an event handler that shows its error, and then has the page catch up. */
export const action = (work) => async (event) => {
  event?.preventDefault();
  try {
    await work(event);
  } catch (error) {
    toast(error.message, true);
  }
  dispatchEvent(new Event('acted'));
};

export const button = (label, work, attributes = {}) =>
  h('button', { type: 'button', 'data-key': label, click: action(work), ...attributes }, label);

/** Options are [value, label] pairs. */
export const options = (pairs) => pairs.map(([value, label]) => h('option', { value }, label ?? value));

export const field = (label, control) => h('label.field', h('span', label), control);

export const empty = (...advice) => h('p.empty', advice);

export const card = (title, ...content) => h('section.card.stack', title && h('h2', title), content);

/** Rows are [name, value] pairs; one without a value is left out. */
export const facts = (rows) =>
  h('dl', rows.filter(([, value]) => value != null && value !== '' && value !== false).map(([name, value]) => [h('dt', name), h('dd', value)]));

export const table = (headings, rows) =>
  h('table', h('thead', h('tr', headings.map((text) => h(text ? 'th' : 'td', text)))), h('tbody', rows.map((row) => h('tr', row.map((cell) => h('td', cell))))));

export async function copy(text) {
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(text);
  } else { // a page that is not on localhost or HTTPS has no clipboard API
    const area = document.body.appendChild(h('textarea', text));
    area.select();
    document.execCommand('copy');
    area.remove();
  }
  toast('Copied.');
}
