import dns from 'node:dns';
import http from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';

// A connection that was not redirected would have to look its host up.
dns.lookup = (host) => { throw new Error(`not redirected: ${host}`); };

const [library, body] = process.argv.slice(2);
const url = `${library === 'http' ? 'http' : 'https'}://mail.surenotifyapi.com/v1/messages`;
const options = { method: 'POST', headers: { 'x-api-key': process.env.MOCKMAIL_SURENOTIFY_API_KEY, 'Content-Type': 'application/json' } };
const post = library === 'fetch'
  ? async () => (await fetch(url, { ...options, body })).text()
  : () => new Promise((resolve, reject) => ({ http, https })[library].request(url, options, resolve).on('error', reject).end(body)).then(text);

await post();
console.log(await post()); // on the kept connection
