import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import * as mockmail from 'mockmail';
import { fromWire } from '../dist/wire.js';
import { sandboxIds, scratch, send } from './helpers.mjs';

const server = await mockmail.start();
after(() => server.close());

test('import and require give the same', () => {
  assert.deepEqual({ ...mockmail }, { ...createRequire(import.meta.url)('mockmail') });
});

test('a scenario is an object, a name, a file, text, or layers of them', async () => {
  const [file, wide] = [join(scratch(), 'a, b.yaml'), join(scratch(), 'wide.yaml')];
  writeFileSync(file, 'faults: [{name: file, status: 500}]');
  writeFileSync(wide, '\ufefffaults: [{name: wíde, status: 500}]', 'utf16le');
  const sandbox = await server.sandbox({
    scenario: {
      layers: [
        { seed: 1, faults: [{ name: 'object', proxyError: 502 }] },
        { file },
        { file: pathToFileURL(wide) },
        'batch-trouble',
        { yaml: 'seed: 2\nfaults: [{name: text, proxy_error: 502}]' },
      ],
    },
  });
  assert.deepEqual((await sandbox.faults()).flatMap(({ name }) => name ?? []).sort(), [
    'file', 'object', 'text', 'wíde',
  ]);
  assert.ok((await sandbox.faults()).some(({ sftp }) => sftp === 'disk-full'));
  assert.equal(sandbox.seed, 2);
});

test('a bad scenario gives its cause', async () => {
  for (const [scenario, cause] of [
    [{ faults: [{ status: 503, tiems: 2 }] }, /tiems/],
    [{ yaml: 'seed: 1\nfualts: []' }, /yaml:2.*fualts/],
    [{ file: 'missing.yaml' }, /cannot read the scenario missing.yaml: ENOENT/],
    ['signup.yaml', /no shipped scenario is called "signup.yaml"; there are .*outage.*\{ file \}/],
    [{ file: 'a.yaml', seed: 1 }, /with "file" has no other key/],
    [{ layers: 'outage' }, /"layers" must be an array/],
    [['outage'], /\{ layers/],
  ]) {
    await assert.rejects(server.sandbox({ scenario }), cause);
  }
  await assert.rejects(server.sandbox({ faults: [] }), /unknown option "faults"; there are scenario, label/);
});

test('names are camelCase, but not in a free-form map', async () => {
  const headers = { x_snake: '1', xCamel: '2' };
  const body = { proxy_error: 1, proxyError: 2 };
  const sandbox = await server.sandbox({
    scenario: { vendors: { sp247: { partnerId: '7', gates: { my_gate: { url: server.url } } } } },
  });
  assert.equal(sandbox.credentials.sp247.partnerId, '7');
  assert.ok(sandbox.credentials.sp247.gateIds.includes('my_gate'));

  const fault = await sandbox.addFault({ vendor: 'surenotify', status: 500, headers, body });
  assert.deepEqual([fault.headers, fault.body, typeof fault.setAt], [headers, body, 'string']);
  assert.deepEqual(await (await send(sandbox)).json(), body);
});

test('a reply keeps the fields that the package does not know', () => {
  assert.deepEqual(fromWire('Finding', { message_id: 'a', new_one: { a_b: 1 } }), {
    messageId: 'a', new_one: { a_b: 1 },
  });
});

test('a duration can be milliseconds, and a time a Date', async () => {
  const sandbox = await server.sandbox({ scenario: { clock: { start: new Date('2030-01-01T00:00:00Z') } } });
  assert.equal((await sandbox.advance(1500)).now, '2030-01-01T00:00:01.5Z');
  assert.equal((await sandbox.setClock({ now: new Date('2030-01-02T00:00:00Z') })).now, '2030-01-02T00:00:00Z');
  assert.equal((await sandbox.addFault({ rateLimit: { requests: 1, per: 2000 } })).rateLimit.per, '2s');
  await assert.rejects(sandbox.waitForMessage({ timeout: 1 }), { status: 408, message: /1ms/ });
});

test('a mistaken argument is an error, and never a wider match', async () => {
  const sandbox = await server.sandbox();
  await assert.rejects(sandbox.messages({ subjct: 'Hi' }), /subjct/);
  await assert.rejects(sandbox.waitForMessage('jo@example.com'), /a filter is an object/);
  await assert.rejects(sandbox.requests(() => true), /a filter is an object/);
  await assert.rejects(sandbox.waitForMessages({ to: 'jo@example.com' }), /how many items/);
  await assert.rejects(sandbox.removeFault('..'), /is no id or name/);
  await assert.rejects(sandbox.message('../clock'), { status: 404 });
  assert.ok((await sandboxIds(server)).includes(sandbox.id));
});

test("a long label is cut at a character's edge", async () => {
  const { id } = await server.sandbox({ label: `a&b ${'😀'.repeat(48)}é😀` });
  const { label } = await (await fetch(`${server.url}/_mockmail/v1/sandboxes/${id}`)).json();
  assert.equal(label, `a&b ${'😀'.repeat(48)}é`);
});

test('close deletes the sandbox even if it throws, and only once', async () => {
  const sandbox = await server.sandbox({ scenario: { expect: [{ name: 'a welcome', messages: {} }] } });
  await assert.rejects(sandbox.close(), new RegExp(`"a welcome": got 0.*seed ${sandbox.seed}`, 's'));
  assert.ok(!(await sandboxIds(server)).includes(sandbox.id));
  await sandbox.close();
});

test("an error's stack starts at the user's line", async () => {
  const sandbox = await server.sandbox();
  const usersCall = () => sandbox.waitForMessage({ timeout: 0 });
  const error = await usersCall().catch((thrown) => thrown);
  assert.ok(error instanceof mockmail.MockmailError);
  assert.match(error.stack.slice(String(error).length), /^\n +at usersCall \(.*sandbox\.test\.mjs/);
});

test('a mock of fetch catches no control call', async (t) => {
  const fetch = t.mock.method(globalThis, 'fetch', () => assert.fail('fetch was called'));
  await (await server.sandbox()).close();
  assert.equal(fetch.mock.callCount(), 0);
});
