// No way to end a sandbox or a server, and no reply, may turn into a pass.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import { MockmailError, start } from 'mockmail';
import { project, root, runNode, sandboxIds, send, setEnv, untilGone } from './helpers.mjs';

const scenario = { expect: [{ name: 'a welcome', messages: {} }] };
const unmet = /"a welcome": got 0, want at least 1/;
const defaultOf = ({ url }) => ({ url, credentials: { surenotify: { apiKey: 'test-key' } } });

async function started(t, options) {
  const server = await start(options);
  t.after(() => server.close());
  return server;
}

test('closing the server judges the sandboxes that are open, and stops it all the same', async () => {
  const server = await start();
  await server.sandbox({ scenario });
  await send(await server.sandbox({ scenario: { expect: [{ name: 'met', messages: {} }] } }));
  await assert.rejects(server.close(), ({ message }) => unmet.test(message) && !message.includes('"met"'));
  await assert.rejects(server.sandbox(), /cannot reach/);
  await server.close();
});

test('closing a joined server judges its sandboxes, and leaves them', async (t) => {
  const outer = await started(t);
  setEnv(t, { MOCKMAIL_URL: outer.url });
  const joined = await start();
  const { id } = await joined.sandbox({ scenario });
  await assert.rejects(joined.close(), unmet);
  assert.ok((await sandboxIds(outer)).includes(id));
});

test('a sandbox that was deleted by hand fails, whichever is closed first', async () => {
  const server = await start();
  const [first, second] = [await server.sandbox(), await server.sandbox({ scenario })];
  for (const { id } of [first, second]) await fetch(`${server.url}/_mockmail/v1/sandboxes/${id}`, { method: 'DELETE' });
  await assert.rejects(first.close(), { status: 404 });
  await assert.rejects(server.close(), new RegExp(`sandbox ${second.id} cannot be checked`));
});

test("the server's own expectations count unless only other sandboxes were used", async (t) => {
  const closeAfter = async (use, scenarios = [scenario]) => {
    const server = await start({ scenarios });
    await use(server);
    await server.close();
  };
  await assert.rejects(closeAfter(() => undefined), unmet);
  await closeAfter((server) => send(defaultOf(server)));
  await closeAfter(async (server) => (await server.sandbox()).close({ judge: false }));
  await assert.rejects(closeAfter(async (server) => {
    await server.sandbox();
    await send(defaultOf(server));
  }, [{ expect: [{ messages: {}, count: 0 }] }]), /got 1, want exactly 0/);

  await closeAfter(async (server) => {
    setEnv(t, { MOCKMAIL_URL: server.url });
    const worker = await start();
    await send(await worker.sandbox());
    await worker.close();
  });
});

test('expectations for a joined server fail if no sandbox has had them', async (t) => {
  const outer = await started(t);
  setEnv(t, { MOCKMAIL_URL: outer.url });
  await assert.rejects((await start({ scenarios: [scenario] })).close(), /were never checked/);
  await (await start({ scenarios: ['outage'] })).close();
  assert.deepEqual(await sandboxIds(outer), ['default']);
});

for (const [ending, code] of [['', 1], ['process.exit(0)', 1], ['process.exit(7)', 7]]) {
  test(`a script that leaves an unmet sandbox open and ends with "${ending}" exits with ${code}`, async () => {
    const script = `require('mockmail').start()
      .then((server) => server.sandbox({ scenario: ${JSON.stringify(scenario)} })).then(() => { ${ending} })`;
    const ended = await runNode(root, ['-e', script]);
    assert.deepEqual([ended.code, unmet.test(ended.stderr)], [code, code === 1]);
  });
}

for (const closing of ['t.after(() => sandbox.close())', 'after(() => server.close())', '']) {
  test(`node:test fails an unmet expectation with "${closing}"`, async () => {
    const folder = project();
    writeFileSync(join(folder, 'one.test.mjs'), `import { after, test } from 'node:test';
      const server = await (await import('mockmail')).start();
      ${closing.startsWith('after') ? closing : ''}
      test('one', async (t) => {
        const sandbox = await server.sandbox({ scenario: ${JSON.stringify(scenario)} });
        ${closing.startsWith('t.') ? closing : ''}
      });`);
    const { code, stdout } = await runNode(folder, ['--test'], { env: { NODE_TEST_CONTEXT: undefined } });
    assert.match(stdout, unmet);
    assert.equal(code, 1, stdout);
  });
}

const skip = process.platform === 'win32';
test('a server that has died fails its sandbox and its own close', { skip }, async (t) => {
  const folder = project();
  const launcher = `#!/bin/sh\necho $$ >"${folder}/pid"\nexec "${process.env.MOCKMAIL_BINARY}" "$@"\n`;
  writeFileSync(join(folder, 'launcher'), launcher, { mode: 0o755 });
  setEnv(t, { MOCKMAIL_BINARY: join(folder, 'launcher') });
  const server = await start();
  const sandbox = await server.sandbox();
  process.kill(Number(readFileSync(join(folder, 'pid'))), 'SIGKILL');
  await untilGone(server.url);
  await assert.rejects(sandbox.close(), /cannot reach/);
  await assert.rejects(server.close(), /cannot be checked: cannot reach/);
});

const json = { 'Content-Type': 'application/json' };
const badReplies = {
  404: (reply) => reply.writeHead(404).end('Not here'),
  500: (reply) => reply.writeHead(500, json).end('{"passed":true,"checks":[],"items":[]}'),
  HTML: (reply) => reply.writeHead(200, { 'Content-Type': 'text/html' }).end('<p>Sign in'),
  'a cut body': (reply) => reply.writeHead(200, { 'Content-Length': 99 }).write('{}', () => reply.destroy()),
  ...Object.fromEntries([
    '{}', 'null', '[]', '{"passed":"false","checks":[]}', '{"items":[]}', '{"items":[],"total":1,"dropped":0}',
    '{"items":[{}],"total":1,"dropped":0}',
  ].map((body) => [body, (reply) => reply.writeHead(200, json).end(body)])),
};

test('a bad reply fails every call', async (t) => {
  const outer = await started(t);
  let bad;
  const proxy = createServer((incoming, reply) => {
    if (bad?.at.test(incoming.url)) return incoming.resume().on('end', () => bad.answer(reply));
    incoming.pipe(request(outer.url + incoming.url, { method: incoming.method }, (answer) => {
      answer.pipe(reply.writeHead(answer.statusCode, answer.headers));
    }));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  t.after(() => proxy.close().closeAllConnections());
  setEnv(t, { MOCKMAIL_URL: `http://127.0.0.1:${proxy.address().port}` });

  for (const [name, answer] of Object.entries(badReplies)) {
    bad = undefined;
    const server = await start();
    const sandbox = await server.sandbox();
    await server.sandbox({ scenario });
    const fails = (call) => assert.rejects(call, MockmailError, `${name} has passed ${call}`);
    bad = { at: /./, answer };
    for (const call of [
      () => start(), () => server.sandbox(), () => sandbox.messages(), () => sandbox.findings(),
      () => sandbox.waitForMessage(), () => sandbox.waitForRequests(1), () => sandbox.message('1'),
      () => sandbox.rawMessage('1'), () => sandbox.advance('1s'), () => sandbox.addFault({ status: 503 }),
      () => sandbox.clearFaults(), () => sandbox.reset(), () => sandbox.verdict(), () => sandbox.snapshot(),
    ]) await fails(call);
    bad = { at: /verdict$/, answer };
    await fails(() => sandbox.close());
    await fails(() => server.close());
  }
});

test('an empty list from which retention has dropped is an error', async (t) => {
  const sandbox = await (await started(t, { args: ['--max-messages=1'] })).sandbox();
  await send(sandbox, 'jo@example.com');
  await send(sandbox, 'al@example.com');
  await assert.rejects(sandbox.messages({ to: 'jo@example.com' }), /retention has dropped 1/);
  assert.equal((await sandbox.messages())[0].to, 'al@example.com');
});

test('a filter or an option that would be misread is an error', async (t) => {
  const sandbox = await (await started(t)).sandbox();
  for (const subject of [/Welcome/, null, '', ['a', 'b'], { contains: 'a' }]) {
    await assert.rejects(sandbox.messages({ subject }), /the filter "subject" takes/);
    await assert.rejects(sandbox.waitForMessage({ subject }), /the filter "subject" takes/);
  }
  await assert.rejects(sandbox.waitForMessage({ min: 2 }), /not "min" or "wait"/);
  await assert.rejects(sandbox.reset({ kepe: 'webhooks' }), /unknown option "kepe"/);
  await assert.rejects(sandbox.restore('run.zip', { onyl: 'a' }), /unknown option "onyl"/);
  await assert.rejects(sandbox.close({ jugde: false }), /unknown option "jugde"/);
  assert.deepEqual(await sandbox.messages({ subject: undefined }), []);
});
