// A message's steps, past and due, each with the callbacks that it caused.
import { link } from '../api.js';
import { h } from '../dom.js';
import { attemptResult, badge, dateTime, span, tone } from '../format.js';

const labels = {
  accept: ['Accepted'], defer: ['Deferred', 'Will be deferred'], deliver: ['Delivered', 'Will be delivered'], bounce: ['Bounced', 'Will bounce'],
  open: ['Opened', 'Will be opened'], click: ['Clicked', 'Will be clicked'], complain: ['Reported as spam', 'Will be reported as spam'],
  unsubscribe: ['Unsubscribed', 'Will unsubscribe'], reply: ['Answered', 'Will be answered'],
  notice: ['Answered automatically', 'Will be answered automatically'], expire: ['The vendor gave up', 'The vendor will give up'],
};

export function timeline(message, callbacks) {
  const oldestFirst = callbacks.toReversed();
  const entry = (step, due, caused) => h(`li.${tone(step.do)}.${due ? 'due' : ''}`,
    h('.row.spread', h('strong', labels[step.do][due ? 1 : 0]),
      h('span.muted', { title: dateTime(step.at) }, step.do === 'accept' ? dateTime(step.at).slice(11) : `+${span(message.at, step.at)}`)),
    step.do !== 'accept' && h('p.muted', step.vendor_word ? ['The vendor says ', h('code', step.vendor_word)] : 'The vendor says nothing'),
    step.do !== 'deliver' && h('p', [step.code, step.status, step.reason, step.url].filter(Boolean).join(' ')),
    caused.map(callback));
  return h('ol.timeline',
    entry({ do: 'accept', at: message.at }, false, []),
    message.timeline.map((step, index) => entry(step, false, oldestFirst.filter((c) => c.step === index))),
    message.due.map((step) => entry(step, true, [])));
}

const callback = (c) => h('.call',
  h('.row.spread', h('a', { href: link('callbacks', c.id) }, `Callback: ${c.event}`), badge(c.state)),
  c.attempts.map((attempt) => h('p', h('span.muted', dateTime(attempt.at).slice(11)), ' ', attemptResult(attempt))),
  c.next_attempt && h('p.muted', `Next attempt at ${dateTime(c.next_attempt).slice(11)}`));
