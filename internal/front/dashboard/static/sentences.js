// Faults and mailboxes in plain words. Every function returns text, or for a badge an element.
import { badge, count, dateTime, day, plural, span, vendorTitle } from './format.js';

const quoted = (text) => `“${text}”`;
const joined = (parts, glue) => parts.filter(Boolean).join(glue);
const repeats = (n) => ({ 1: 'once', 2: 'twice' })[n] ?? `${count(n)} times`;
const percent = (chance) => `${Number((chance * 100).toPrecision(6))}%`;
const ordinals = new Intl.PluralRules('en', { type: 'ordinal' });
const nth = (n) => count(n) + ({ one: 'st', two: 'nd', few: 'rd' }[ordinals.select(n)] ?? 'th');
const short = (text) => (text.length > 80 ? `${text.slice(0, 80)}…` : text);
const many = (noun) => ({ mail: 'mail', batch: 'batches' })[noun] ?? `${noun}s`;
const units = { ms: 'ms', s: 's', m: 'min', h: 'h', d: 'd' };

/** 1h30m becomes 1 h 30 min. */
const duration = (text) => text.replace(/ms|[smhd]/g, (unit) => ` ${units[unit]} `).trim();

function moment(time) {
  const [date, clock] = dateTime(time).split(' ');
  return joined([date !== day() && date, clock.replace(/:00$/, '')], ' ');
}

export const period = ({ starts, ends }) => `from ${moment(starts)} ${ends ? `to ${moment(ends)}` : 'on'}`;

/** Which of the things that a rule covers it takes: "every 3rd send", "20% of mail". */
function share({ skip = 0, times, every = 1, probability }, noun) {
  if (every > 1) return `every ${nth(every)} ${noun}`;
  if (probability !== undefined) return `${percent(probability)} of ${many(noun)}`;
  if (times === 1) return `the ${skip ? nth(skip + 1) : 'first'} ${noun}`;
  return `every ${noun}`;
}

/** The conditions that narrow the noun. */
const narrowed = (rule, noun, to = rule.recipient) => joined([
  share(rule, noun),
  to && to !== '*' && `to ${to}`,
  rule.sender && `from ${rule.sender}`,
  rule.subject && `with the subject ${quoted(rule.subject)}`,
  rule.account && (rule.account === 'first' ? 'of its first account' : `of the account ${quoted(rule.account)}`),
  rule.host && `at ${rule.host}`,
], ' ');

/** The clauses on turns and time that share() has not said. */
function limits(rule) {
  const { skip, times, every = 1, probability } = rule;
  const counted = times === 1 && every === 1 && probability === undefined;
  return [
    every > 1 && probability !== undefined && `with a chance of ${percent(probability)}`,
    rule.sequence && `drawing from sequence ${rule.sequence}`,
    !counted && skip && `after letting ${count(skip)} pass`,
    !counted && times && `${repeats(times)} at most`,
    rule.phase && `in the phase ${quoted(rule.phase)}`,
    (rule.from || rule.ends || rule.phase)
      && (rule.ends && new Date(rule.ends) <= new Date(rule.starts) ? 'in a window that never opens' : period(rule)),
  ];
}

function extras({ body, headers = {} }) {
  const parts = Object.entries(headers).map(([name, value]) => `${name}: ${value}`);
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  if (body !== undefined) parts.push(`the body ${quoted(short(text))}`);
  return parts.length > 0 ? ` (with ${parts.join(' and ')})` : '';
}

const wait = ({ delay, jitter }) =>
  joined([delay && duration(delay), jitter && `up to ${duration(jitter)}`], ' plus ');

function rateLimit(fault, what) {
  const { requests, mails, per, per_account: apart } = fault.rate_limit;
  const allowed = mails ? plural(mails, 'mail') : plural(requests, 'request');
  return `allows ${mails || apart ? 'each account ' : ''}${allowed} in ${duration(per)} `
    + `and answers ${fault.status ?? 429}${extras(fault)} to the rest`
    + (what === 'every request' ? '' : `, counting ${what}`);
}

function overHTTP(fault) {
  const { operation, bytes } = fault;
  const noun = operation === 'send' ? 'send' : joined([operation && quoted(operation), 'request'], ' ');
  const what = narrowed(fault, noun);
  if (fault.rate_limit) return rateLimit(fault, what);
  if (fault.revoke) return `refuses the right credentials in ${what}`;
  if (fault.reject_recipient) {
    return `rejects ${narrowed(fault, 'mail')}${operation ? ` in a ${noun}` : ''}, and serves the other recipients`;
  }
  if (fault.status || fault.body !== undefined) return `answers ${fault.status ?? 200}${extras(fault)} to ${what}`;
  if (fault.proxy_error) return `answers ${what} with a proxy’s ${fault.proxy_error} page`;
  if (fault.drop === 'before') return `resets the connection before it accepts ${what}`;
  if (fault.drop === 'after') return `accepts ${what} and loses the reply`;
  if (fault.hang) return `never answers ${what}`;
  if (fault.truncate) {
    return `cuts off its reply to ${what} ${bytes === undefined ? 'half-way' : `after ${plural(bytes, 'byte')}`}`;
  }
  return `holds back its reply to ${what}`;
}

function overCallback(fault) {
  const what = narrowed(fault, joined([fault.event, 'callback'], ' '), '')
    + (fault.recipient ? ` about mail to ${fault.recipient}` : '');
  return {
    drop: `never sends ${what}`,
    duplicate: `sends ${what} twice`,
    reorder: `lets the next callback overtake ${what}${fault.by ? `, waiting ${duration(fault.by)} at most` : ''}`,
    late: `sends ${what} ${duration(fault.by ?? '1m')} late`,
    early: `sends ${what} before its reply to the send`,
    'bad-signature': `signs ${what} wrongly`,
  }[fault.callback];
}

function overSFTP(fault) {
  const past = `after ${plural(fault.bytes ?? 0, 'byte')}`;
  return {
    'refuse-login': `refuses ${narrowed(fault, 'SFTP login')}`,
    cut: `cuts off ${narrowed(fault, 'SFTP transfer')} ${past}`,
    'disk-full': `runs out of disk space in ${narrowed(fault, 'SFTP upload')} ${past}`,
    stall: `stalls ${narrowed(fault, 'batch')} ${fault.by ? `for ${duration(fault.by)}` : 'for good'}`,
    'missing-rows': `leaves ${plural(fault.rows ?? 1, 'row')} off the output of ${narrowed(fault, 'batch')}`,
  }[fault.sftp];
}

function overSMTP(fault) {
  const stage = fault.smtp === 'connect' ? 'connection' : `${fault.smtp.toUpperCase()} command`;
  const what = narrowed(fault, `SMTP ${stage}`);
  if (fault.reply) return `answers ${quoted(fault.reply)} to ${what}`;
  return fault.drop ? `hangs up ${fault.drop} it accepts ${what}` : `holds back its reply to ${what}`;
}

export function faultSentence(fault) {
  const deed = (fault.callback && overCallback) || (fault.sftp && overSFTP) || (fault.smtp && overSMTP) || overHTTP;
  const only = fault.sftp ? 'qas' : fault.smtp && 'eevid';
  const who = fault.vendor || only ? vendorTitle(fault.vendor ?? only) : 'Every vendor';
  const delayed = wait(fault) && `with a delay of ${wait(fault)}`;
  return `${joined([`${who} ${deed(fault)}`, delayed, ...limits(fault)], ', ')}.`;
}

const fates = {
  defer: 'is deferred', deliver: 'is delivered', bounce: 'bounces', open: 'is opened', click: 'is clicked',
  complain: 'is reported as spam', unsubscribe: 'makes the reader unsubscribe', reply: 'is answered',
  notice: 'gets an automatic answer',
};

function fate(step, index) {
  const usual = step.do === 'deliver' && step.code === 250;
  const details = joined([
    !usual && joined([step.code, step.status, step.reason && short(step.reason)], ' '),
    step.link && `link ${step.link}`,
    step.user_agent && `by ${short(step.user_agent)}`,
    ...Object.entries(step.vendors ?? {}).map(([name, own]) =>
      `at ${vendorTitle(name)}: ${joined([own.code, own.text], ' ')}`),
  ], '; ');
  const when = step.after && (index === 0 ? `after ${duration(step.after)}` : `${duration(step.after)} later`);
  return joined([fates[step.do], when, details && `(${details})`], ' ');
}

export function mailboxSentence(mailbox) {
  const { vendor, timeline, validity, detail, lookup } = mailbox;
  const what = joined([narrowed(mailbox, 'mail', mailbox.match), vendor && `at ${vendorTitle(vendor)}`], ' ');
  const happens = timeline ? timeline.map(fate).join(', then ') : 'is left to the next mailbox';
  const validation = joined([
    (validity || detail) && `says ${joined([validity, detail].map((word) => word && quoted(word)), ' and ')}`,
    lookup && `takes ${duration(lookup)}`,
  ], ' and ');
  return `${joined([`${what[0].toUpperCase()}${what.slice(1)} ${happens}`, ...limits(mailbox)], ', ')}.`
    + (validation && ` A validation ${validation}.`);
}

export function hitsInWords({ hits, seen, times, standing }) {
  const none = standing === 'over' ? 'Never hit' : 'No hit yet';
  return joined([
    hits > 0 ? `Hit ${repeats(hits)}` : none,
    seen > hits && `let ${count(seen - hits)} pass`,
    standing !== 'over' && hits > 0 && times && `${plural(times - hits, 'hit')} left`,
  ], ', ');
}

/** What is left of an active fault or phase. */
export function whatIsLeft({ ends, times, hits }, now) {
  const left = joined([times && plural(times - hits, 'hit'), ends && span(now, ends)], ' or ');
  return left ? `${left} left` : 'no end set';
}

export const standingBadge = (standing) => badge(standing, { coming: 'info', active: 'warn', over: '' }[standing]);
