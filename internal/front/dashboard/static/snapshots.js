// Downloading and uploading snapshots, and the banner of a sandbox whose callbacks are held back.
import { get, link, request, route, send } from './api.js';
import { action, button, draw, h, toast } from './dom.js';
import { count } from './format.js';

// A plain link would save a refusal as if it were the file.
async function download() {
  const name = `mockmail-${route().sandbox}.zip`;
  const href = URL.createObjectURL(await (await request('GET', '/snapshot')).blob());
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function upload({ target }) {
  const [file] = target.files;
  if (!file) return;
  // Browsers differ on a zip's type. Without the reset, choosing the same file again would be no change.
  const body = file.slice(0, file.size, 'application/zip');
  target.value = '';
  const { id, others = [] } = await send('POST', 'sandboxes', body, { hold: true });
  location.hash = link('messages', null, null, id);
  toast(others.length > 0 ? `Restored ${count(others.length + 1)} sandboxes. This is the first.` : 'Restored.');
}

export function snapshotButtons() {
  const chooser = h('input', { type: 'file', accept: '.zip', hidden: true, change: action(upload) });
  return [
    button('Download a snapshot', download, { title: 'Save a snapshot of this sandbox, with its mail and credentials' }),
    button('Upload a snapshot…', () => chooser.click(), { title: 'Restore a snapshot as a new sandbox' }),
    chooser,
  ];
}

// Every URL must be named before the user lets them go, so this reads the whole list.
async function pendingURLs() {
  const { items } = await get('/callbacks', { state: 'pending', limit: 2 ** 30 });
  return [...new Set(items.map((callback) => callback.url))].sort();
}

/** Returns the function that shows in an element whether a sandbox is held. */
export function heldBanner(element) {
  let shown;
  return async (sandbox) => {
    const version = `${sandbox.id} ${sandbox.revision} ${sandbox.held}`;
    if (version === shown) return;
    const urls = sandbox.held ? await pendingURLs() : [];
    if (route().sandbox !== sandbox.id) return;
    shown = version;
    element.hidden = !sandbox.held;
    draw(element, [sandbox.id, urls], () => [
      h('.stack.tight',
        h('p', h('strong', 'This sandbox was restored from a snapshot, and sends no callbacks.'), ' ',
          urls.length > 0 ? 'Those that are pending would go to:' : 'None is pending. After a release, later ones go to the snapshot’s webhooks.'),
        urls.length > 0 && h('ul', { tabindex: 0 }, urls.map((url) => h('li', h('code', url))))),
      button('Release callbacks', () => send('POST', `sandboxes/${encodeURIComponent(sandbox.id)}/callbacks/release`),
        { title: 'Send the pending callbacks, and all later ones, to the URLs in the snapshot' }),
    ]);
  };
}
