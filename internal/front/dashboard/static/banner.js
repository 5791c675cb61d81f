// The banner of the faults and the phase that are in force.
import { get, link, route } from './api.js';
import { draw, h } from './dom.js';
import { count } from './format.js';
import { faultSentence, whatIsLeft } from './sentences.js';

let watcher;

/** A window can open or close with no new revision. This has one function called whenever that may have happened. */
export function onEdge(work) {
  watcher = work;
}

/** In the order in which they are tried, which is the reverse of the list's. */
export const listFaults = async () => (await get('/faults', { limit: 2 ** 30 })).items.reverse();

const line = (label, text, left) =>
  h('span.in-force', h('strong', label), h('span.what', { title: text }, text), h('span.left', left));

/** Returns the function that shows them in an element. It is called on each poll. */
export function banner(element) {
  let [seen, active] = [{}, []];
  return async ({ id, created_at: created, revision, counts, clock: { now, next, phase } }) => {
    const version = `${id} ${created} ${revision}`;
    if (version !== seen.version || next !== seen.next) {
      const faults = counts.faults > 0 ? await listFaults() : [];
      if (route().sandbox !== id) return;
      if (version === seen.version) await watcher?.();
      [seen, active] = [{ version, next }, faults.filter((fault) => fault.standing === 'active')];
    }
    const [first] = active;
    const lines = [
      phase && ['Phase', phase.name, whatIsLeft(phase, now)],
      first && [
        active.length > 1 ? `Fault 1 of ${count(active.length)}` : 'Fault',
        faultSentence(first), whatIsLeft(first, now),
      ],
    ].filter(Boolean);
    element.hidden = lines.length === 0;
    draw(element, [id, lines], () => h(`a.${first ? 'bad' : 'odd'}`, { href: link('faults'), 'data-key': 'rules' },
      lines.map((parts) => line(...parts))));
  };
}
