import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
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

test('a signal to the whole process group reaches the binary once', async () => {
  const binary = `let count = 0;
    process.on('SIGINT', () => console.log(++count)).on('SIGTERM', () => process.exit(count)).stdin.resume();
    console.log('ready');`;
  const child = spawn(process.execPath, [tools.mockmail, '-e', binary], {
    cwd: folder, env: { ...process.env, MOCKMAIL_BINARY: process.execPath }, detached: true,
  });
  await once(child.stdout, 'data');
  process.kill(-child.pid, 'SIGINT');
  await once(child.stdout, 'data');
  // One that arrives together with the group's is taken for the group's, so this repeats.
  const ending = setInterval(() => child.kill('SIGTERM'), 300);
  const [count] = await once(child, 'exit');
  clearInterval(ending);
  assert.equal(count, 1);
});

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
