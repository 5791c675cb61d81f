// Runs the projects in test/projects with the real runners, and reads what a user would see.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { start } from 'mockmail';
import { project, root, runNode, sandboxIds, scratch, tools, untilGone, vitestFolder } from './helpers.mjs';

const digest = /seed \d+.*Findings:\n.*bad-request.*Requests:\n.*POST \/v1\/messages/s;
const unmet = /"a welcome": got 0, want at least 1.*seed \d+.*mockmail open \S+\.zip/s;

async function passes(folder, args, env) {
  const { code, stdout, stderr } = await runNode(folder, args, { env });
  assert.equal(code, 0, stdout + stderr);
  return stdout + stderr;
}

// Runs tests that fail on a server of ours, to see that they leave no sandbox behind. It gives each failure's output.
async function failures(t, folder, args, heading) {
  const server = await start();
  t.after(() => server.close());
  const { code, stdout, stderr } = await runNode(folder, args, { env: { MOCKMAIL_URL: server.url } });
  assert.equal(code, 1, stdout + stderr);
  assert.deepEqual(await sandboxIds(server), ['default']);
  const [, ...parts] = (stdout + stderr).split(heading);
  return Object.fromEntries(parts.flatMap((part, i) => (i % 2 === 0 ? [[part, parts[i + 1]]] : [])));
}

test('Vitest: scenarios, options, labels, and concurrent and merged tests', async () => {
  assert.match(await passes(project('vitest'), [tools.vitest, 'run', 'fixture']), /9 passed/);
});

test('Vitest: what a failed test shows', async (t) => {
  const args = [tools.vitest, 'run', 'failing', '--reporter=default'];
  const shown = await failures(t, project('vitest'), args, /FAIL +failing.test.mjs > (.*)/);
  assert.deepEqual(Object.keys(shown).sort(), ['fails', 'has a bad scenario', 'is unmet', 'waits in vain']);
  assert.match(shown.fails, /expected 'this' to be 'that'/);
  assert.match(shown.fails, digest);
  assert.match(shown['waits in vain'], /❯ failing.test.mjs:12/);
  assert.doesNotMatch(shown['waits in vain'], /bad-request/);
  assert.match(shown['is unmet'], unmet);
  assert.match(shown['has a bad scenario'], /fualts/);
});

for (const pool of ['forks', 'threads']) {
  for (const [isolation, workers] of [['--isolate', 3], ['--no-isolate', 1]]) {
    test(`Vitest: one server for each worker, which ends with it, with ${pool} and ${isolation}`, async () => {
      const folder = project('vitest');
      for (const name of 'abc') copyFileSync(join(folder, 'worker.mjs'), join(folder, `worker-${name}.test.mjs`));
      const args = [tools.vitest, 'run', 'worker-', `--pool=${pool}`, isolation, '--maxWorkers=1'];
      await passes(folder, args, { NOTES: 'notes' });

      const notes = readFileSync(join(folder, 'notes'), 'utf8').trim().split('\n');
      assert.equal(notes.length, 6);
      assert.equal(new Set(notes.map((note) => note.split(' ')[0])).size, workers);
      assert.equal(new Set(notes).size, workers);
      for (const note of notes) await untilGone(note.split(' ')[1]);
    });
  }
}

test('Playwright: scenarios, options, labels and merged tests', async () => {
  assert.match(await passes(project('playwright'), [tools.playwright, 'test', 'fixture']), /2 passed/);
});

test('Playwright: what a failed test shows', async (t) => {
  const args = [tools.playwright, 'test', 'failing', '--reporter=list'];
  const shown = await failures(t, project('playwright'), args, /\d\) failing.spec.mjs\S* › ([\w ]*\w)/);
  assert.deepEqual(Object.keys(shown), ['fails', 'is unmet']);
  assert.match(shown.fails, digest);
  assert.match(shown['is unmet'], unmet);
});

for (const [runner, ...args] of [['vitest', 'run', 'failing', '-t'], ['playwright', 'test', 'failing', '-g']]) {
  test(`mockmail run does not judge a test of ${runner} that is skipped or meant to fail`, async () => {
    const command = [process.execPath, tools[runner], ...args, 'is (skipped|meant to fail)'];
    assert.match(await passes(project(runner), [tools.mockmail, 'run', '--', ...command]), /1 (passed|expected fail)/);
  });
}

const { version } = JSON.parse(readFileSync(join(vitestFolder, 'package.json')));
const vitestTakesFolder = !/^(3|4\.0)\./.test(version);
const keeping = {
  Vitest: (folder) => [
    tools.vitest, 'run', 'kept', '--reporter=default', ...vitestTakesFolder ? [`--attachmentsDir=${folder}`] : [],
  ],
  Playwright: (folder) => [tools.playwright, 'test', 'kept', '--reporter=dot', `--output=${folder}`],
};
const filesIn = (folder, pattern) =>
  readdirSync(folder, { recursive: true }).filter((name) => pattern.test(name)).map((name) => join(folder, name));

for (const [runner, args] of Object.entries(keeping)) {
  const skip = process.platform === 'win32';
  test(`${runner}: each failed test leaves one snapshot, however often it runs`, { skip }, async (t) => {
    const [folder, temporary] = [project(runner.toLowerCase()), scratch()];
    const fixed = runner === 'Vitest' && !vitestTakesFolder;
    const results = fixed ? join(folder, '.vitest-attachments') : join(scratch(), "Jo's $HOME");
    await runNode(folder, args(results), { env: { TMPDIR: temporary } });
    const { stdout, stderr } = await runNode(folder, args(results), { env: { TMPDIR: temporary } });
    const named = [...new Set((stdout + stderr).match(/(?<=mockmail open ).*/g))] // Vitest 3 prints an error twice
      .map((word) => execFileSync('sh', ['-c', `printf %s ${word}`], { encoding: 'utf8' }));
    assert.deepEqual(filesIn(results, /\.zip$/).sort(), named.toSorted());
    assert.deepEqual(filesIn(temporary, /^\.?mockmail-[^/]*$/), []);
    assert.equal(named.length, 2, stdout + stderr);

    const server = await start();
    t.after(() => server.close());
    for (const [i, snapshot] of named.entries()) {
      assert.equal(statSync(snapshot).mode & 0o777, 0o600);
      assert.equal((await (await server.sandbox({ snapshot })).faults({ name: `fault ${i}` })).length, 1);
    }
  });
}

test('Vitest: a snapshot that cannot be written does not hide the failure', async () => {
  const folder = project('vitest');
  writeFileSync(join(folder, '.vitest-attachments'), '');
  const { stdout, stderr } = await runNode(folder, keeping.Vitest('.vitest-attachments'));
  assert.match(stderr, /expected 'this' to be 'that'.*seed \d+.*mockmail has kept no snapshot: .*attachments/s);
  assert.doesNotMatch(stdout + stderr, /Unhandled/);
});

for (const [runner, ...args] of [['vitest', 'run'], ['playwright', 'test', '--reporter=list']]) {
  test(`${runner}: a caught error, a deleted sandbox and a closed server each fail their test`, async () => {
    const { code, stdout, stderr } = await runNode(project(runner), [tools[runner], ...args, 'dropped']);
    assert.equal(code, 1);
    assert.match(stdout, /3 failed/);
    for (const cause of [/"a welcome": got 0/, /no sandbox/, /cannot reach/]) assert.match(stdout + stderr, cause);
  });

  test(`${runner}: a sandbox that a test has left open fails the run`, async () => {
    const { code, stdout, stderr } = await runNode(project(runner), [tools[runner], ...args, 'left-open']);
    assert.match(stdout + stderr, /"a welcome": got 0/);
    assert.equal(code, 1, stdout + stderr);
  });
}

test("Mocha: the manual's recipe explains a wait, and an unmet expectation fails one test", async () => {
  const folder = project();
  mkdirSync(join(folder, 'test'));
  const manual = readFileSync(join(root, '../../docs/node.md'), 'utf8');
  for (const [, code, name] of manual.matchAll(/^```js\n(\/\/ (test\/\S+)\n.*?)^```/gms)) {
    writeFileSync(join(folder, name), code);
  }
  writeFileSync(join(folder, 'test/then.cjs'), `const { withMockmail } = require('./mockmail.cjs');
    describe('later tests', () => {
      it('is skipped', withMockmail(function () { this.skip(); }, { expect: [{ messages: {} }] }));
      it('passes', withMockmail((mockmail) => mockmail.advance('1s')));
    });`);
  const { code, stdout, stderr } = await runNode(folder, [tools.mocha]);
  assert.equal(code, 2, stdout + stderr);
  assert.match(stdout, /1 passing.*1 pending.*2 failing.*Waited 3s for messages.*"one welcome": got 0/s);
  assert.equal(stderr.match(/, seed \d+/g).length, 1);
  await passes(folder, [tools.mockmail, 'run', '--', process.execPath, tools.mocha, '--grep', 'later']);
});

test('Jest: fake timers and open handles', async () => {
  const output = await passes(project('jest'), [tools.jest, '--detectOpenHandles']);
  assert.match(output, /2 passed/);
  assert.doesNotMatch(output, /Jest has detected|did not exit/);
});

test('TypeScript: the types serve ES modules and CommonJS', async () => {
  const folder = project('types');
  for (const name of ['use.mts', 'use.cts']) copyFileSync(join(folder, 'use.ts'), join(folder, name));
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', '--types', 'node'];
  assert.equal(await passes(folder, [tools.tsc, ...flags, 'use.mts', 'use.cts']), '');
});
