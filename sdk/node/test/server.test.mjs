import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import { start } from 'mockmail';
import { root, runNode, sandboxIds, scratch, send, setEnv, spawnNode, untilGone } from './helpers.mjs';

const outage = { faults: [{ vendor: 'surenotify', status: 503 }] };

async function started(t, options) {
  const server = await start(options);
  t.after(() => server.close());
  return server;
}

test('a server has its keys, and is gone after close', async () => {
  const server = await start();
  assert.match(await server.caCert(), /BEGIN CERTIFICATE/);
  assert.ok((await server.knownHosts()).includes(server.addresses.sftp.split(':')[1]));
  await server.close();
  await server.close();
  await assert.rejects(server.sandbox(), /cannot reach mockmail at http.*ECONNREFUSED/);
});

test('the server dies after kill -9 of its parent', async () => {
  const script = "require('mockmail').start().then(({ url }) => { console.log(url); process.stdin.resume(); })";
  const parent = spawnNode(root, ['-e', script]);
  const url = String(await once(parent.stdout, 'data')).trim();
  assert.equal((await fetch(`${url}/_mockmail/health`)).status, 200);
  parent.kill('SIGKILL');
  await untilGone(url);
});

test('a server that is not closed lets its parent end', async () => {
  const script = "require('mockmail').start().then((server) => server.sandbox()).then(({ url }) => console.log(url))";
  const { code, stdout } = await runNode(root, ['-e', script]);
  assert.equal(code, 0);
  await untilGone(stdout.trim());
});

test('sandboxes inherit the scenarios of the options and of the environment', async (t) => {
  setEnv(t, { MOCKMAIL_SCENARIO_TEXT: 'faults: [{name: outer, vendor: qas, status: 500}]' });
  const server = await started(t, { scenarios: [outage] });
  const sandbox = await server.sandbox();
  assert.equal((await send(sandbox)).status, 503);
  assert.equal((await sandbox.faults({ name: 'outer' })).length, 1);
  assert.equal((await send({ url: server.url, credentials: { surenotify: { apiKey: 'test-key' } } })).status, 503);
});

test("a seed repeats the sandboxes' seeds", async (t) => {
  const seedUnder = async (seed) => (await (await started(t, { seed })).sandbox()).seed;
  assert.equal(await seedUnder(0), await seedUnder(0));
  assert.notEqual(await seedUnder(0), await seedUnder(1));
});

test('it joins MOCKMAIL_URL with a token, keeps its scenarios, and stops nothing', async (t) => {
  setEnv(t, { MOCKMAIL_TOKEN: 'a-secret-token' });
  const outer = await started(t);
  setEnv(t, { MOCKMAIL_URL: `${outer.url}/`, MOCKMAIL_BINARY: 'unused', MOCKMAIL_SMTP_ADDR: '127.0.0.1:2525' });

  const joined = await start({ scenarios: [{ ...outage, clock: { frozen: false } }] });
  const sandbox = await joined.sandbox();
  assert.equal(sandbox.url, outer.url);
  assert.deepEqual([sandbox.addresses.sftp, sandbox.addresses.smtp], [outer.addresses.sftp, '127.0.0.1:2525']);
  await sandbox.setScenario({ mailboxes: [{ match: '*', like: 'bounce' }] });
  assert.equal((await send(sandbox)).status, 503);
  assert.equal((await sandbox.clock()).frozen, true);
  await sandbox.close();
  await joined.close();
  assert.deepEqual(await sandboxIds(outer, { Authorization: 'Bearer a-secret-token' }), ['default']);

  process.env.MOCKMAIL_TOKEN = 'wrong';
  await assert.rejects(start(), { status: 401, message: /token/ });
});

test('MOCKMAIL_URL can be a proxy with a path prefix, which closes idle connections', async (t) => {
  const outer = await started(t);
  const proxy = createServer((incoming, reply) => {
    if (!incoming.url.startsWith('/mail/')) return reply.writeHead(404).end('Not here');
    incoming.pipe(request(outer.url + incoming.url.slice('/mail'.length), { method: incoming.method }, (answer) => {
      answer.pipe(reply.writeHead(answer.statusCode));
    }));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  t.after(() => proxy.close());

  setEnv(t, { MOCKMAIL_URL: `http://127.0.0.1:${proxy.address().port}/mail` });
  const sandbox = await (await started(t)).sandbox();
  assert.ok((await sandboxIds(outer)).includes(sandbox.id));
  proxy.closeAllConnections();
  assert.equal((await sandbox.advance('1s')).frozen, true);

  process.env.MOCKMAIL_URL += 'box';
  await assert.rejects(start(), /mailbox answered 404: Not here/);
});

test('a start that fails gives its cause', async (t) => {
  await assert.rejects(start({ args: ['--no-such-flag'] }), /did not start: .*no-such-flag/);
  await assert.rejects(start({ scenarios: [{ fualts: [] }] }), /fualts/);
  await assert.rejects(start({ scenario: 'outage' }), /unknown option "scenario"; there are scenarios/);
  await assert.rejects(start({ scenarios: 'outage' }), /"scenarios" must be an array/);

  setEnv(t, { MOCKMAIL_BINARY: join(scratch(), 'mockmail') });
  await assert.rejects(start(), /mockmail did not start: .*ENOENT/);
  writeFileSync(process.env.MOCKMAIL_BINARY, '#!/bin/sh\necho Hello\nexec cat\n', { mode: 0o755 });
  await assert.rejects(start(), /in place of its addresses, it printed "Hello/);
  writeFileSync(process.env.MOCKMAIL_BINARY, '#!/bin/sh\nexit 3\n');
  await assert.rejects(start(), /it ended with exit code 3/);

  setEnv(t, { MOCKMAIL_URL: 'localhost:8780' });
  await assert.rejects(start(), /MOCKMAIL_URL is "localhost:8780"; it must be a URL/);
});
