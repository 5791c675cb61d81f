// Runs sdk/cases.json, which every SDK has to pass.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { MockmailError, start } from 'mockmail';
import { root } from './helpers.mjs';

const server = await start();
const receiver = createServer((request, reply) => request.resume().on('end', () => reply.end())).unref();
await once(receiver.listen(0, '127.0.0.1'), 'listening');
after(() => server.close());

// The runner has its own idea of the names, so that it does not agree with the package by construction.
const freeForm = ['headers', 'reply_headers', 'body', 'gates', 'domains', 'properties', 'missing', 'results', 'item'];
const camel = (name) => name.replace(/(?<=.)_(.)/g, (_, letter) => letter.toUpperCase());
const isObject = (value) => typeof value === 'object' && value !== null && !Buffer.isBuffer(value);

function camelKeys(value) {
  if (Array.isArray(value)) return value.map(camelKeys);
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => {
    return [camel(key), freeForm.includes(key) ? item : camelKeys(item)];
  }));
}

function lookUp(path, known) {
  const [name, ...keys] = path.split('.');
  const value = keys.reduce((owner, key) => owner?.[camel(key)] ?? owner?.[key], known[name]);
  assert.notEqual(value, undefined, `nothing is at ${path}`);
  return value;
}

function fill(value, known) {
  if (Array.isArray(value)) return value.map((item) => fill(item, known));
  if (isObject(value)) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, fill(item, known)]));
  if (typeof value !== 'string') return value;
  const whole = /^\$\{([^}]+)\}$/.exec(value);
  return whole ? lookUp(whole[1], known) : value.replace(/\$\{([^}]+)\}/g, (_, path) => lookUp(path, known));
}

function match(got, want, path) {
  if (Buffer.isBuffer(got)) return match(got.toString(), want, path);
  const message = `${path} is ${JSON.stringify(got)}, want ${JSON.stringify(want)}`;
  if (!isObject(want)) return assert.equal(got ?? null, want, message);
  if ('$contains' in want) return assert.ok(typeof got === 'string' && got.includes(want.$contains), message);
  assert.ok(isObject(got), message);
  if (Array.isArray(want)) assert.equal(got.length, want.length, message);
  for (const [key, item] of Object.entries(want)) match(got[key], item, `${path}.${key}`);
}

function failsWith(promise, parts) {
  return assert.rejects(promise, (error) => {
    assert.ok(error instanceof MockmailError, error);
    let at = 0;
    for (const part of parts) {
      at = error.message.indexOf(part, at);
      assert.notEqual(at, -1, `${JSON.stringify(part)} is not in its place in: ${error.message}`);
      at += part.length;
    }
    return true;
  });
}

async function request(url, { http: { method, path, headers, body, basic }, status }) {
  const login = basic && { Authorization: `Basic ${Buffer.from(basic.join(':')).toString('base64')}` };
  const reply = await fetch(url + path, {
    method, headers: { 'Content-Type': 'application/json', ...login, ...headers }, body: JSON.stringify(body),
  });
  assert.equal(reply.status, status, await reply.text());
}

async function call(sandbox, step, known) {
  assert.equal(typeof sandbox[camel(step.call)], 'function', `unknown call ${step.call}`);
  const result = sandbox[camel(step.call)](...camelKeys(step.args ?? []));
  if (step.error) return failsWith(result, step.error);
  const value = await result;
  if ('want' in step) match(value, camelKeys(step.want), step.call);
  if (step.as) known[step.as] = value;
}

for (const { name, scenario, steps, unmet } of JSON.parse(readFileSync(join(root, '../cases.json')))) {
  test(name, async () => {
    const known = { receiver: `http://127.0.0.1:${receiver.address().port}` };
    const sandbox = await server.sandbox({ scenario: camelKeys(fill(scenario, known)), label: name });
    for (const raw of steps) {
      const step = fill(raw, Object.assign(known, { credentials: sandbox.credentials }));
      await (step.http ? request(sandbox.url, step) : call(sandbox, step, known));
    }
    await (unmet ? failsWith(sandbox.close(), unmet) : sandbox.close());
  });
}
