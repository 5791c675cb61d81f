import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import test from 'node:test';

async function post(path, body, headers = {}) {
  const reply = await fetch(process.env.MOCKMAIL_URL + path, {
    method: 'POST', headers: { 'Content-Type': 'application/json', ...headers }, body: JSON.stringify(body),
  });
  assert.ok(reply.ok, `${path}: ${reply.status}`);
  return reply.json();
}

test('a late bounce reaches the webhook, signed', async (t) => {
  const received = [];
  const app = createServer(async (request, response) => {
    received.push({ signature: request.headers['x-surenotify-signature'], ...await json(request) });
    response.end();
  });
  await once(app.listen(0, '127.0.0.1'), 'listening');
  t.after(() => app.close());

  // A sandbox of its own lets this test run beside others.
  const sandbox = await post('/_mockmail/v1/sandboxes', { clock: { frozen: true } });
  const key = sandbox.credentials.surenotify.api_key;

  await post('/v1/webhooks', { type: 6, url: `http://127.0.0.1:${app.address().port}/` }, { 'x-api-key': key });
  const { success: [{ id }] } = await post('/v1/messages', {
    subject: 'Welcome', fromAddress: 'shop@example.com', content: 'Hello', recipients: [{ address: 'late-bounce@mockmail.test' }],
  }, { 'x-api-key': key });
  await post(`/_mockmail/v1/sandboxes/${sandbox.id}/clock/advance`, { by: '1m' });

  // The advance has returned, so the webhook has been posted.
  assert.equal(received.length, 1);
  assert.equal(received[0].bounce.reason, 'User unknown');
  assert.equal(received[0].signature, createHmac('sha256', key).update(`${id}bounce`).digest('hex'));
});
