import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { start } from 'mockmail';
import { sandboxIds, scratch, send } from './helpers.mjs';

const server = await start();
after(() => server.close());
const prepared = await server.sandbox({ scenario: { seed: 7 }, label: 'prepared' });
await send(prepared, 'old@example.com');

const recipients = async (sandbox) => (await sandbox.messages()).map(({ to }) => to);

test('restore brings the seed and credentials, and keeps the label and expectations', async () => {
  const expect = [{ name: 'for Jo', messages: { to: 'jo@example.com' } }];
  const scenario = { expect, vendors: { surenotify: { accounts: [{ apiKey: 'before' }] } } };
  const sandbox = await server.sandbox({ scenario, label: 'mine' });
  for (let i = 0; i < 2; i++) await sandbox.restore(await prepared.snapshot());
  await send(sandbox, 'joe@example.com');

  assert.equal(sandbox.seed, 7);
  assert.deepEqual(await recipients(sandbox), ['joe@example.com', 'old@example.com']);
  assert.equal((await (await fetch(`${server.url}/_mockmail/v1/sandboxes/${sandbox.id}`)).json()).label, 'mine');
  assert.equal((await sandbox.verdict()).checks.length, 1);
  await assert.rejects(sandbox.close(), /"for Jo": got 0/);
});

test('a saved file is private, and gives any number of sandboxes', async () => {
  const path = join(scratch(), 'new folder', 'a #1.zip');
  await prepared.save(pathToFileURL(path));
  if (process.platform !== 'win32') assert.equal(statSync(path).mode & 0o777, 0o600);
  for (const snapshot of [path, pathToFileURL(path), new Uint8Array(await prepared.snapshot())]) {
    const copy = await server.sandbox({ snapshot });
    await send(copy);
    assert.deepEqual(await recipients(copy), ['jo@example.com', 'old@example.com']);
  }
});

test('only names a sandbox of the file', async () => {
  const [sandbox, snapshot] = [await server.sandbox(), await prepared.snapshot()];
  await assert.rejects(sandbox.restore(snapshot, { only: 'another' }), /another/);
  await sandbox.restore(snapshot, { only: 'prepared' });
  assert.deepEqual(await recipients(sandbox), ['old@example.com']);
});

test('a save that fails leaves nothing', async () => {
  const folder = scratch();
  mkdirSync(join(folder, 'taken'));
  await assert.rejects(prepared.save(join(folder, 'taken')), /^MockmailError: cannot write the snapshot .*taken/);
  assert.deepEqual(readdirSync(folder), ['taken']);
});

test('a snapshot that is refused leaves no sandbox', async () => {
  const [before, path] = [await sandboxIds(server), join(scratch(), 'a.zip')];
  await assert.rejects(server.sandbox({ snapshot: path }), /cannot read the snapshot .*a\.zip/);
  writeFileSync(path, 'no zip');
  await assert.rejects(server.sandbox({ snapshot: path }), { status: 400 });
  await assert.rejects(server.sandbox({ snapshot: path, scenario: 'outage' }), /either "snapshot" or "scenario"/);
  assert.deepEqual(await sandboxIds(server), before);
});
