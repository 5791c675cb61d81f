// The tests run the built package against the binary in MOCKMAIL_BINARY.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';

export const root = join(import.meta.dirname, '..');

// .ci/node runs Vitest's tests again with the older versions that the package supports.
export const vitestFolder = process.env.VITEST_FOLDER ?? join(root, 'node_modules/vitest');

assert.ok(process.env.MOCKMAIL_BINARY, 'Set MOCKMAIL_BINARY to a mockmail built from this checkout.');
delete process.env.MOCKMAIL_URL;

const scratches = [];
process.on('exit', () => scratches.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'mockmail-'));
  scratches.push(folder);
  return folder;
}

/** A user's project, with the package in its node_modules, and the files of test/projects/NAME if there is a name. */
export function project(name) {
  const folder = scratch();
  const modules = join(folder, 'node_modules');
  mkdirSync(modules);
  for (const file of ['package.json', 'dist']) {
    cpSync(join(root, file), join(modules, 'mockmail', file), { recursive: true });
  }
  for (const tool of ['@playwright', 'jest', 'mocha', 'typescript', '@types']) {
    symlinkSync(join(root, 'node_modules', tool), join(modules, tool), 'junction');
  }
  symlinkSync(vitestFolder, join(modules, 'vitest'), 'junction');
  if (name) cpSync(join(root, 'test/projects', name), folder, { recursive: true });
  return folder;
}

export const tools = {
  vitest: 'node_modules/vitest/vitest.mjs',
  playwright: 'node_modules/@playwright/test/cli.js',
  jest: 'node_modules/jest/bin/jest.js',
  mocha: 'node_modules/mocha/bin/mocha.js',
  tsc: 'node_modules/typescript/bin/tsc',
  mockmail: 'node_modules/mockmail/dist/cli.js',
};

export function spawnNode(cwd, args, env = {}) {
  return spawn(process.execPath, args, { cwd, env: { ...process.env, NO_COLOR: '1', ...env } });
}

export async function runNode(cwd, args, { env, input } = {}) {
  const child = spawnNode(cwd, args, env);
  child.stdin.end(input);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { stdout, stderr, code };
}

export function setEnv(t, variables) {
  for (const [name, value] of Object.entries(variables)) {
    const old = process.env[name];
    process.env[name] = value;
    t.after(() => (old === undefined ? Reflect.deleteProperty(process.env, name) : (process.env[name] = old)));
  }
}

export async function untilGone(url) {
  for (let tries = 0; tries < 1000; tries++) {
    if (await fetch(`${url}/_mockmail/health`).then(() => false, () => true)) return;
    await setTimeout(20);
  }
  assert.fail(`${url} still answers`);
}

export function send(sandbox, address = 'jo@example.com') {
  return fetch(`${sandbox.url}/v1/messages`, {
    method: 'POST',
    headers: { 'x-api-key': sandbox.credentials.surenotify.apiKey, 'Content-Type': 'application/json' },
    body: JSON.stringify({ subject: 'Hi', fromAddress: 'shop@example.com', content: 'Hi', recipients: [{ address }] }),
  });
}

export async function sandboxIds(server, headers) {
  const { items } = await (await fetch(`${server.url}/_mockmail/v1/sandboxes`, { headers })).json();
  return items.map(({ id }) => id);
}
