// The accounts beside each vendor's first, and the form that adds one.
import { get } from '../api.js';
import { draw, field, h } from '../dom.js';
import { vendorTitle } from '../format.js';
import { changeMade, reach } from '../layers.js';
import { addForm, entries, fill, input, section, select, vendorPairs } from './parts.js';

// Each vendor's inputs as [key, label, value]. The first is what a rule calls the account.
const inputs = {
  surenotify: [['api_key', 'API key']],
  sp247: [['username', 'User name'], ['password', 'Password'], ['platform_id', 'Platform id', 'EMAILC'],
    ['partner_id', 'Partner id', '11111111111']],
  eevid: [['email', 'Address'], ['private_key', 'Private key'], ['password', 'SMTP password']],
  qas: [['username', 'User name'], ['password', 'Password'], ['key', 'API key']],
  everest: [['integration_key', 'Integration key']],
};

const nameOf = (vendor, account) => (account.users ?? [account]).map((login) => login[inputs[vendor][0][0]]).join(', ');

// An upper layer's accounts replace a lower one's, so the forms' list starts as a copy of those in force.
const add = ({ vendor, ...login }) => changeMade(async (made) => {
  const inForce = (await get('/setup')).vendors[vendor].accounts ?? [];
  reach(made, ['vendors', vendor, 'accounts'], inForce).push(vendor === 'eevid' ? { users: [login] } : login);
});

const remove = (vendor, name) => changeMade((made) => {
  const own = reach(made, ['vendors', vendor], {});
  own.accounts = own.accounts?.filter((account) => nameOf(vendor, account) !== name);
});

const entriesOf = (vendors, own = {}) => Object.keys(inputs).flatMap((vendor) =>
  (vendors[vendor].accounts ?? []).map((account) => nameOf(vendor, account)).map((name) => ({
    text: `${vendorTitle(vendor)} also has the account “${name}”.`,
    key: `${vendor} ${name}`, remove: own[vendor]?.accounts && (() => remove(vendor, name)),
  })));

export default function accountSection(server) {
  const [list, login] = [h('.stack'), h('.fields')];
  const vendor = select('vendor', vendorPairs(server.vendors), showLogin);
  function showLogin() {
    fill(login, inputs[vendor.value].map((spec) => input(...spec)));
  }
  showLogin();
  const element = section('accounts', 'More accounts', 'Such as a second API key for your app to turn to.', list,
    addForm('account', add, h('.fields', field('Vendor', vendor)), login));
  const show = ({ setup, made }) => draw(list, [setup.vendors, made.vendors], (data) =>
    entries(entriesOf(...data), 'Each vendor has only its first account.'));
  return { element, show };
}
