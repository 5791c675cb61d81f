// The clock's controls in the header.
import { send } from './api.js';
import { action, button, draw, h, options } from './dom.js';
import { dateTime, span } from './format.js';
import { icon } from './icons.js';

/** Fills an element, and returns the function that shows a reading in it. */
export function clockBar(element) {
  let current = {};
  const time = h('time', { title: 'The sandbox’s clock' });
  const freeze = button('Freeze', () => send('PUT', '/clock', { frozen: !current.frozen }));
  const speed = h('select', { 'aria-label': 'Speed', change: action(() => send('PUT', '/clock', { speed: Number(speed.value) })) });
  const by = h('input', { value: '1m', 'aria-label': 'How far to advance, such as 30s, 2h or 1d', required: true });
  const next = button('Next step', () => send('POST', '/clock/advance', { to_next: true }));
  const controls = h('.controls', { id: 'clock-controls', role: 'group', 'aria-label': 'Clock' }, time, freeze, speed, next,
    h('form', { submit: action(() => send('POST', '/clock/advance', { by: by.value.replaceAll(' ', '') })) }, by, h('button', 'Advance')));
  // A narrow screen has room only for the time of day, which unfolds the rest.
  const unfold = h('button.unfold', {
    type: 'button', 'aria-expanded': 'false', 'aria-controls': controls.id,
    click: () => unfold.setAttribute('aria-expanded', controls.classList.toggle('unfolded')),
  });
  const [mark, timeOfDay] = [h('span'), h('span')];
  unfold.append(mark, timeOfDay);
  element.append(unfold, controls);

  return (clock) => {
    current = clock;
    time.textContent = `${dateTime(clock.now)} UTC`;
    timeOfDay.textContent = dateTime(clock.now).slice(11);
    draw(mark, clock.frozen ? 'frozen' : 'running', (state) => [icon(state), h('span.unseen', `Clock, ${state}: `)]);
    freeze.textContent = clock.frozen ? 'Resume' : 'Freeze';
    freeze.classList.toggle('primary', clock.frozen);
    draw(speed, clock.speed, () => options([...new Set([1, 10, 60, 3600, clock.speed])].sort((a, b) => a - b).map((n) => [n, `${n}×`])));
    if (document.activeElement !== speed) speed.value = clock.speed;
    next.disabled = !clock.next;
    next.title = clock.next ? `Jump ${span(clock.now, clock.next)} to what is due next` : 'Nothing is due';
  };
}
