// The mailboxes, and the form that adds one.
import { draw, field, h } from '../dom.js';
import { day } from '../format.js';
import { mailboxSentence } from '../sentences.js';
import { addForm, entries, group, input, section, select, vendorPairs } from './parts.js';
import { accountField, addRule, ruleEntry, senderField, subjectField, timing } from './rule.js';

export default function mailboxSection(server) {
  const [list, when] = [h('.stack'), timing()];
  const fates = server.mailboxes.filter(({ name }) => name)
    .map(({ name, description }) => [name, `${name}: ${description}`]);
  const element = section('mailboxes', 'Mailboxes',
    'They decide what becomes of mail. They are tried from the top, and the built-in ones come last.', list,
    addForm('mailbox', (values) => addRule('mailboxes', values),
      h('.grid', input('match', 'Mail to (an address, *@example.com, or * for anybody)', '*'),
        field('What becomes of it', select('like', fates))),
      group('Only for', field('Vendor', select('vendor', [['', 'Every vendor'], ...vendorPairs(server.vendors)])),
        accountField(), senderField(), subjectField()),
      when.element));

  function show(state) {
    when.show(state);
    draw(list, [state.mailboxes, day()], ([mailboxes]) =>
      entries(mailboxes.map(ruleEntry('mailboxes', mailboxSentence)), 'Only the built-in mailboxes are in force.'));
  }
  return { element, show };
}
