import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { project, runNode, spawnNode, tools } from './helpers.mjs';

const folder = project();
const run = (script, ...args) => [tools.mockmail, 'run', '--', process.execPath, '-e', script, ...args];

test('the command passes on arguments, stdio and the exit code', async () => {
  const script = 'console.log(process.argv[1], fs.readFileSync(0, "utf8")); console.error("oh"); process.exitCode = 7';
  const { code, stdout, stderr } = await runNode(folder, run(script, 'a "b" $c'), { input: 'typed' });
  assert.deepEqual([code, stdout], [7, 'a "b" $c typed\n']);
  assert.match(stderr, /^oh$/m);
});

for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) {
  test(`the command passes on ${signal}`, async () => {
    const child = spawnNode(folder, [
      tools.mockmail, 'serve', '--attached', '--http-port=0', '--https-port=0', '--sftp-port=0', '--smtp-port=0',
    ]);
    await once(child.stdout, 'data');
    child.kill(signal);
    assert.deepEqual(await once(child, 'exit'), [0, null]);
  });
}

test('a binary that is killed gives the exit code that a shell would', async () => {
  const env = { MOCKMAIL_BINARY: process.execPath };
  const { code } = await runNode(folder, [tools.mockmail, '-e', 'process.kill(process.pid, "SIGKILL")'], { env });
  assert.equal(code, 137);
});

test("it names the platform's package if that is missing, and uses it otherwise", async () => {
  const name = `mockmail-${process.platform}-${process.arch}`;
  const version = () => runNode(folder, [tools.mockmail, 'version'], { env: { MOCKMAIL_BINARY: '' } });
  const missing = await version();
  assert.equal(missing.code, 1);
  assert.match(missing.stderr, new RegExp(`^mockmail: The package ${name}.* is not installed.*MOCKMAIL_BINARY.*\n$`));
  assert.match(missing.stderr, /from your own files.*Do not ask a registry/);

  mkdirSync(join(folder, 'node_modules', name, 'bin'), { recursive: true });
  symlinkSync(process.env.MOCKMAIL_BINARY, join(folder, 'node_modules', name, 'bin/mockmail'));
  assert.match((await version()).stdout, /^mockmail /);
});
