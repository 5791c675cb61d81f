// Usage: client.mjs LIBRARY TARGET
import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';

const [library, target] = process.argv.slice(2);
const body = readFileSync('mail.json', 'utf8');
const options = { method: 'POST', headers: { 'x-api-key': 'test-key', 'Content-Type': 'application/json' } };
const load = async (name) => (await import(name)).default;

const clients = {
  fetch: async () => (await fetch(target, { ...options, body })).text(),
  https: () => new Promise((resolve, reject) => {
    (target.startsWith('https:') ? https : http).request(target, options, resolve).on('error', reject).end(body);
  }).then(text),
  axios: async () => JSON.stringify((await (await load('axios')).post(target, body, options)).data),
  got: async () => (await load('got'))(target, { ...options, body }).text(),
  undici: async () => (await (await import('undici')).request(target, { ...options, body })).body.text(),
  nodemailer: async () => (await load('nodemailer')).createTransport({ host: target, port: 587, requireTLS: true })
    .sendMail({ from: 'sender@example.com', to: 'jo@example.org', subject: 'Hi', text: 'Hello' }),
  ssh2: async () => {
    const sftp = new (await load('ssh2-sftp-client'))();
    await sftp.connect({ host: target, username: 'test', password: 'test' });
    return sftp.list('/').finally(() => sftp.end());
  },

  // A test that mocks the target, and so calls nobody.
  nock: async () => {
    const nock = await load('nock');
    nock.disableNetConnect();
    nock(new URL(target).origin).post(new URL(target).pathname).reply(200, { mocked: true });
    return clients.axios();
  },
  msw: async () => {
    const msw = await import('msw');
    const server = (await import('msw/node')).setupServer(msw.http.post(target, () => Response.json({ mocked: true })));
    server.listen({ onUnhandledRequest: 'error' });
    return clients.axios();
  },
};
console.log(await clients[library]());
