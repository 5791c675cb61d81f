// The expectations with how they stand, and the form that adds one.
import { draw, field, h } from '../dom.js';
import { badge, count } from '../format.js';
import { changeMade, reach } from '../layers.js';
import { addForm, choice, entries, fill, group, input, section, select, vendorPairs } from './parts.js';

const steps = ['defer', 'deliver', 'bounce', 'open', 'click', 'complain', 'unsubscribe', 'reply', 'notice'];

// The fields for each list's filters, beside the vendor.
const filters = {
  messages: () => [
    input('where.to', 'Recipient', '', 'anybody'), input('where.from', 'Sender', '', 'anybody'),
    input('where.subject', 'Subject has', '', 'anything'), input('where.account', 'Account', '', 'any'),
    choice('where.state', 'State', ['queued', 'deferred', 'delivered', 'bounced', 'expired']),
    choice('where.step', 'Step that has happened', steps),
  ],
  requests: (vendors) => [
    choice('where.operation', 'Operation', vendors.flatMap((v) => v.operations)),
    input('where.status', 'Status', '', 'any'),
  ],
  callbacks: (vendors) => [
    choice('where.event', 'Event', vendors.flatMap((v) => v.events ?? [])),
    input('where.state', 'State', '', 'any, or delivered'),
  ],
  findings: () => [
    field('Severity', select('where.severity', [['all', 'Any'], ['error'], ['warning']])),
    input('where.code', 'Code', '', 'any, or mail-after-bounce'),
  ],
};

const bounds = { min: 'At least', count: 'Exactly', max: 'At most' };

// A check is known by its name, so each expectation gets one.
function add({ list, where = {}, bound, number, name }) {
  if (!number) throw new Error('Say how many are expected.');
  const conditions = Object.entries(where).map((pair) => pair.join(' ')).join(', ');
  const title = name ?? `${bounds[bound]} ${number} of the ${list}${conditions && ` with ${conditions}`}`;
  return changeMade((made) => reach(made, ['expect'], []).push({ name: title, [list]: where, [bound]: number }));
}

const remove = (name, nth) => changeMade((made) => {
  const target = made.expect?.filter((own) => own.name === name)[nth];
  made.expect = made.expect?.filter((own) => own !== target);
});

// Those of the forms come last, so among checks of one name they are counted from the end.
const entriesOf = (checks, own) => checks.map(({ name, passed, got, want, uncertain }, index) => {
  const named = (list) => list.filter((other) => other.name === name).length;
  const nth = named(own) - named(checks.slice(index));
  return {
    mark: badge(passed ? 'met' : 'not met', passed ? 'good' : 'bad'), text: name,
    notes: [`Wants ${want}, and has ${count(got)}`, uncertain && 'uncertain, since retention has dropped some'],
    key: index, remove: nth >= 0 && (() => remove(name, nth)),
  };
});

export default function expectationSection(server) {
  const [shown, where] = [h('.stack'), h('.fields')];
  const list = select('list', Object.keys(filters).map((name) => [name]), showFilters);
  function showFilters() {
    fill(where, [
      field('Vendor', select('where.vendor', [['', 'Every vendor'], ...vendorPairs(server.vendors)])),
      ...filters[list.value](server.vendors),
    ]);
  }
  showFilters();
  const element = section('expectations', 'Expectations', 'What must have happened for a run to pass.', shown,
    addForm('expectation', add,
      group('Expect', field('How many', select('bound', Object.entries(bounds))), input('number', 'Number', '1'),
        field('Of the', list), input('name', 'Name', '', 'what it asks')),
      h('fieldset', h('legend', 'Counting only'), where)));
  const show = ({ verdict, made }) => draw(shown, [verdict.checks, made.expect ?? []], (data) =>
    entries(entriesOf(...data), 'Nothing is expected.'));
  return { element, show };
}
