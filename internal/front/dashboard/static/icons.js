// Line icons on a grid of 24 by 24. Each stands beside its words, so a screen reader skips it.
import { svg } from './dom.js';

const ring = 'M12 3a9 9 0 1 0 0 18a9 9 0 1 0 0-18';

const paths = {
  overview: 'M4 4v16h16M9 16v-4M13.5 16V7M18 16v-6',
  start: 'M7 4.5v15l12-7.5z',
  messages: 'M3 5.5h18v13H3zM3 6.5l9 7l9-7',
  requests: 'M3 12h12M11 8l4 4l-4 4M14 4h6v16h-6',
  callbacks: 'M9 4L4 9l5 5M4 9h10.5a5.5 5.5 0 0 1 0 11H10',
  findings: 'M10.5 4a6.5 6.5 0 1 0 0 13a6.5 6.5 0 1 0 0-13M15.5 15.5l5 5',
  qas: 'M5 3h9l5 5v13H5zM9 14l2 2l4-5',
  everest: 'M2 19L9.5 6l4.5 8l2.5-3.5L22 19z',
  faults: 'M13 3L5 13.5h6L10 21l9-11h-6z',
  scenario: 'M12 4l9 5l-9 5l-9-5zM3 14.5l9 5l9-5',
  menu: 'M5 11.5v1M12 11.5v1M19 11.5v1',
  running: `${ring}M12 7v5l3 2`,
  frozen: `${ring}M10 9v6M14 9v6`,
  yes: `${ring}M8 12.5l3 3l5-6`,
  no: `${ring}M9 9l6 6M15 9l-6 6`,
  none: `${ring}M8.5 12h7`,
};

export const icon = (name) => svg('svg', { class: `icon icon-${name}`, viewBox: '0 0 24 24', 'aria-hidden': 'true' }, svg('path', { d: paths[name] }));
