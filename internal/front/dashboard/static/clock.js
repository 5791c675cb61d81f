// The clock's controls in the header.
import { send } from './api.js';
import { action, button, draw, h, options } from './dom.js';
import { dateTime, span } from './format.js';

/** Fills an element, and returns the function that shows a reading in it. */
export function clockBar(element) {
  let current = {};
  const time = h('time', { title: 'The sandbox’s clock' });
  const freeze = button('Freeze', () => send('PUT', '/clock', { frozen: !current.frozen }));
  const speed = h('select', { 'aria-label': 'Speed', change: action(() => send('PUT', '/clock', { speed: Number(speed.value) })) });
  const by = h('input', { value: '1m', 'aria-label': 'How far to advance, such as 30s, 2h or 1d', required: true });
  const next = button('Next step', () => send('POST', '/clock/advance', { to_next: true }));
  const phase = h('span.badge.odd.phase');
  element.append(time, phase, freeze, speed, next,
    h('form.row', { submit: action(() => send('POST', '/clock/advance', { by: by.value.replaceAll(' ', '') })) }, by, h('button', 'Advance')));

  return (clock) => {
    current = clock;
    time.textContent = `${dateTime(clock.now)} UTC`;
    phase.hidden = !clock.phase;
    phase.textContent = clock.phase?.name ?? '';
    phase.title = clock.phase?.ends ? `${clock.phase.name}: ${span(clock.now, clock.phase.ends)} left` : phase.textContent;
    freeze.textContent = clock.frozen ? 'Resume' : 'Freeze';
    freeze.classList.toggle('primary', clock.frozen);
    draw(speed, clock.speed, () => options([...new Set([1, 10, 60, 3600, clock.speed])].sort((a, b) => a - b).map((n) => [n, `${n}×`])));
    if (document.activeElement !== speed) speed.value = clock.speed;
    next.disabled = !clock.next;
    next.title = clock.next ? `Jump ${span(clock.now, clock.next)} to what is due next` : 'Nothing is due';
  };
}
