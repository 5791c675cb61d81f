// The frame: routing, the sandbox switcher, and the poll that keeps the open view current.
import { get, link, route } from './api.js';
import { banner } from './banner.js';
import { clockBar } from './clock.js';
import { draw, h, toast } from './dom.js';
import { count, setToday, setVendors } from './format.js';
import { icon } from './icons.js';
import { sandboxBar } from './sandboxes.js';
import { heldBanner } from './snapshots.js';
import callbacks from './views/callbacks.js';
import everest from './views/everest.js';
import faults from './views/faults.js';
import findings from './views/findings.js';
import messages from './views/messages.js';
import overview from './views/overview.js';
import qas from './views/qas.js';
import requests from './views/requests.js';
import scenario from './views/scenario.js';
import start from './views/start.js';

// A view is a function of the server's description. It returns its element, and
// refresh(route, sandbox), which is called when either of those has changed.
// With followsClock, it is also called when only the time has.
const views = new Map([
  ['overview', ['Overview', overview]],
  ['start', ['Start', start]], ['messages', ['Messages', messages]], ['requests', ['Requests', requests]],
  ['callbacks', ['Callbacks', callbacks]], ['findings', ['Findings', findings]], ['qas', ['QAS batches', qas]],
  ['everest', ['Everest', everest]], ['faults', ['Faults', faults]], ['scenario', ['Scenario', scenario]],
]);

const pollEvery = 700;
const main = document.getElementById('main');
const showClock = clockBar(document.getElementById('clock'));
const showBanner = banner(document.getElementById('banner'));
const showHeld = heldBanner(document.getElementById('held'));
const showSandbox = sandboxBar(document.getElementById('sandboxes'));
document.getElementById('skip').addEventListener('click', () => main.focus());

let server;
let open = {};

async function catchUp() {
  const at = route();
  server ??= await get('server');
  setVendors(server.vendors);
  const sandbox = await get('');
  if (route().sandbox !== at.sandbox) return;
  if (!views.has(at.view)) {
    // The address then names the view, so that Start does not give way when its first sample is sent.
    if (!views.has(route().view)) location.replace(link(sandbox.counts.requests + sandbox.counts.messages > 0 ? 'overview' : 'start'));
    return;
  }
  const [title, view] = views.get(at.view);
  showClock(sandbox.clock);
  setToday(sandbox.clock.now);
  draw(document.getElementById('nav'), [at.sandbox, title, sandbox.counts], () => [...views].map(([name, [label]]) =>
    h('a', { href: link(name), 'data-key': name, 'aria-current': label === title && 'page' },
      icon(name), label, sandbox.counts[name] > 0 && h('span.muted', count(sandbox.counts[name])))));
  if (open.title !== title || open.sandbox !== at.sandbox) {
    open = { title, sandbox: at.sandbox, ...view(server) };
    main.replaceChildren(open.element);
    if (!main.querySelector('h1')) main.prepend(h('h1.unseen', title)); // a list shows no heading
    document.title = [title, sandbox.label, 'mockmail'].filter(Boolean).join(' · ');
    document.querySelector('#nav [aria-current]').scrollIntoView({ block: 'nearest', inline: 'center' });
    await showSandbox(sandbox);
  }
  await showBanner(sandbox, server);
  await showHeld(sandbox);
  const version = `${sandbox.created_at} ${sandbox.revision} ${JSON.stringify(at)} ${open.followsClock && sandbox.clock.now}`;
  if (open.version !== version) {
    await open.refresh(at, sandbox);
    open.version = version;
  }
}

// One round of requests is under way at a time, so a busy server is never asked faster than it answers.
let running = false;
let again = false;
let timer;

async function poll() {
  again = running;
  if (running) return;
  running = true;
  clearTimeout(timer);
  try {
    await catchUp();
  } catch (error) {
    toast(error.status ? error.message : 'mockmail does not answer. Trying again…', true);
    if (error.status === 404 && route().sandbox !== 'default') location.replace(link('start', null, null, 'default'));
  }
  running = false;
  if (again || !document.hidden) timer = setTimeout(poll, again ? 0 : pollEvery);
}

addEventListener('hashchange', poll);
addEventListener('acted', poll);
document.addEventListener('visibilitychange', poll);
poll();
