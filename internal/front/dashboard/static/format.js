// How times, sizes and states are written. Times are the sandbox's, in UTC.
import { h } from './dom.js';

const tones = {
  good: ['delivered', 'deliver', 'done', 'verified', 'ok'],
  warn: ['deferred', 'defer', 'pending', 'stalled', 'unreachable', 'notice', 'unsubscribe', 'unsubscribed', 'filtered'],
  bad: ['bounced', 'bounce', 'expired', 'expire', 'failed', 'refused', 'rejected', 'dropped', 'undeliverable', 'complain', 'complained',
    'reported as spam'],
  odd: ['illegitimate', 'disposable'],
  info: ['queued', 'open', 'read', 'click', 'opened', 'clicked', 'reply', 'processing', 'uploading', 'created'],
};

export const tone = (word) => Object.keys(tones).find((name) => tones[name].includes(word)) ?? '';

export const badge = (text, shade = tone(text)) => h(`span.badge.${shade}`, text);

let vendors = [];

export function setVendors(all) {
  vendors = all;
}

/** What people call a vendor, such as LINK Mobility for sp247. */
export const vendorTitle = (name) => vendors.find((vendor) => vendor.name === name)?.title ?? name;

// What a recipient can do with a delivered mail, the weightiest first.
const reactions = [['complain', 'reported as spam'], ['unsubscribe', 'unsubscribed'], ['click', 'clicked'], ['open', 'opened']];

/** What became of a message, in a word for badge(). It takes an item of the list, or a whole message. */
export function outcomeOf(message) {
  if (message.notice) return 'notice';
  const steps = message.steps ?? message.timeline?.map((step) => step.do) ?? [];
  return (message.state === 'delivered' && reactions.find(([step]) => steps.includes(step))?.[1]) || message.state;
}

export const statusBadge = (status) => badge(String(status), status < 400 ? 'good' : status < 500 ? 'warn' : 'bad');

export function dateTime(time) {
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? String(time) : date.toISOString().slice(0, 19).replace('T', ' ');
}

let today = '';

export function setToday(now) {
  today = dateTime(now).slice(0, 10);
}

/** The time of day if it is today on the sandbox's clock, and otherwise the date. */
export const shortTime = (time) => (dateTime(time).startsWith(today) ? dateTime(time).slice(11) : dateTime(time).slice(0, 10));

export const day = () => today;

export const count = (n) => n.toLocaleString('en');

export const plural = (n, noun) => `${count(n)} ${noun}${n === 1 ? '' : 's'}`;

export function size(bytes) {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** The two largest units of the time from one moment to another. */
export function span(from, to) {
  let left = Math.round((new Date(to) - new Date(from)) / 1000);
  const parts = [];
  for (const [unit, seconds] of [['d', 86400], ['h', 3600], ['min', 60], ['s', 1]]) {
    if (left >= seconds) parts.push(`${Math.floor(left / seconds)} ${unit}`);
    left %= seconds;
  }
  return parts.slice(0, 2).join(' ') || '0 s';
}

const longestShown = 200_000;

/** A body as a block of text, indented if it is JSON. */
export function block(text) {
  let shown = text;
  try {
    if (/^\s*[[{]/.test(text)) shown = JSON.stringify(JSON.parse(text), null, 2);
  } catch { /* it is not JSON, and is shown as it is */ }
  return h('pre', { tabindex: 0 }, shown.length > longestShown ? `${shown.slice(0, longestShown)}\n… (cut here)` : shown);
}

export const findingNote = (finding) => h('.note.warn', h('p', h('strong', finding.code), ' ', finding.message), h('p.muted', finding.remedy));

export const attemptResult = (attempt) => (attempt.status ? [statusBadge(attempt.status), ' ', attempt.reply?.slice(0, 120)] : attempt.error);
