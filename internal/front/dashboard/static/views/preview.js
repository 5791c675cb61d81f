// A mail in a frame that runs no script, and its links. The browser opens a link by itself, and this page records the click.
import { get, send, url } from '../api.js';
import { action, button, h, toast } from '../dom.js';
import { count } from '../format.js';

const listedLinks = 100;
const tallest = 20000;

// The width is kept from mail to mail.
let width = innerWidth < 700 ? 'Phone' : 'Desktop';

/** Whoever follows a link has the mail, so one that is on its way arrives first. */
export async function recordClick(path, link) {
  const m = await get(path);
  const arriving = m.due.some((step) => step.do === 'deliver');
  if (m.notice || (m.state !== 'delivered' && !arriving)) {
    toast(`No click is recorded, since this mail ${m.notice ? 'is the vendor’s own' : `is ${m.state}`}.`);
    return;
  }
  if (arriving) await send('POST', `${path}/steps`, { do: 'deliver' });
  await send('POST', `${path}/steps`, { do: 'click', link, user_agent: navigator.userAgent });
  toast('The click is recorded.');
}

/** Hears of the left and the middle button on the numbered links in an element or a window. */
function listen(root, clicked) {
  for (const type of ['click', 'auxclick']) {
    root.addEventListener(type, (event) => {
      const link = event.target.closest?.('a[data-link], area[data-link]');
      // action() gets no event, since it would keep the link from opening.
      if (link && event.button < 2) action(() => clicked(Number(link.dataset.link)))();
    });
  }
  return root;
}

export const linkList = (targets, clicked) => [
  h('h2', 'Links'),
  listen(h('ul', targets.slice(0, listedLinks).map((target, n) =>
    h('li', h('a', { href: target, title: target, target: '_blank', rel: 'noopener noreferrer', 'data-link': n }, target)))), clicked),
  targets.length > listedLinks && h('p.muted', `And ${count(targets.length - listedLinks)} more.`),
];

export function preview(path, m, clicked) {
  const [stage, note] = [h('.stage'), h('p.muted')];
  let frame;

  function fit() {
    const page = frame.contentDocument?.documentElement;
    if (!page) return;
    frame.style.height = '';
    const scrollbar = frame.contentWindow.innerHeight - (frame.contentDocument.scrollingElement ?? page).clientHeight;
    frame.style.height = `${Math.min(tallest, page.scrollHeight + scrollbar)}px`;
  }

  // The frame's load event would be too late, since a slow image holds it up while the links work already.
  function attend(shown) {
    if (!shown.isConnected) return;
    if (shown.contentDocument?.location.pathname.endsWith('/preview')) {
      listen(shown.contentWindow, clicked);
      fit();
    } else {
      setTimeout(attend, 20, shown);
    }
  }

  // A new frame, since a new address in the old one would add to the browser's history.
  function load(images) {
    frame = h('iframe', {
      sandbox: 'allow-same-origin allow-popups allow-popups-to-escape-sandbox', title: 'The mail',
      src: url(`${path}/preview`, { links: true, images }),
      load: fit,
    });
    stage.replaceChildren(frame);
    setTimeout(attend, 0, frame);
    remote.textContent = images ? 'Hide remote images' : 'Load remote images';
    remote.dataset.loaded = images;
    note.textContent = ['A link opens in a new tab and records a click. Looking records no open.', m.html && (images
      ? 'This mail’s images have been fetched from their servers, without the vendor’s tracking pixel.'
      : 'Loading remote images makes your browser fetch them from their servers, for this mail only.')].filter(Boolean).join(' ');
  }

  function resize(name) {
    width = name;
    stage.classList.toggle('phone', name === 'Phone');
    for (const choice of widths) choice.setAttribute('aria-pressed', choice.textContent === name);
    fit();
  }

  const widths = ['Desktop', 'Phone'].map((name) => button(name, () => resize(name)));
  const remote = button('Load remote images', () => load(remote.dataset.loaded !== 'true'), {
    hidden: !m.html, title: 'Fetches this mail’s images from their servers. No open is recorded.',
  });
  load(false);
  resize(width);
  return [h('.row.spread', h('.row.widths', { role: 'group', 'aria-label': 'Width of the preview' }, widths), remote), stage, note];
}
