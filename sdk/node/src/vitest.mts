import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import * as vitest from 'vitest';
import { test as base, type TestAPI, type TestArtifact, type TestContext } from 'vitest';
import { MockmailError } from './error.js';
import type { Sandbox } from './sandbox.js';
import type { Scenario } from './scenario.js';
import { type Server, start, type StartOptions } from './server.js';
import { fileNameFor } from './snapshot.js';

export { expect } from 'vitest';

const isVitest41 = typeof (base as Partial<TestAPI>).override === 'function';

export interface MockmailFixtures {
  /** This test's own sandbox, with a frozen clock. */
  mockmail: Sandbox;
  /** The scenario of that sandbox. */
  mockmailScenario: Scenario | undefined;
  /** This worker's server. */
  mockmailServer: Server;
  /** The options of that server. Tests with equal options share one. */
  mockmailOptions: StartOptions;
}

type Context = MockmailFixtures & TestContext & {
  mockmailWorker: Map<string, Promise<Server>>;
  mockmailFile: Set<Server>;
};
type Use<Value> = (value: Value) => Promise<void>;
// Vitest's own type for this differs between its versions.
type Definitions = {
  [Name in keyof MockmailFixtures]: (context: object, use: Use<MockmailFixtures[Name]>) => Promise<void>;
};

// Vitest sets a worker's fixture up anew for each `test.extend`, so what they all share is kept here.
const servers = new Map<string, Promise<Server>>();

// eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's needs from this pattern
async function mockmailWorker({}, use: Use<typeof servers>) {
  await use(servers);
  // The servers would end with the worker anyway, but a thread that is gone leaves them as zombies.
  const started = [...servers.values()];
  servers.clear();
  await Promise.allSettled(started.map(async (server) => (await server).close()));
}

// Vitest ignores an error in a worker's teardown, so what the tests have left on a server is judged after each file.
// eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's needs from this pattern
async function mockmailFile({}, use: Use<Set<Server>>) {
  const used = new Set<Server>();
  await use(used);
  const reports = (await Promise.all([...used].map((server) => server.judge()))).filter(Boolean);
  if (reports.length > 0) throw new MockmailError(reports.join('\n\n'));
}

async function mockmailServer({ mockmailWorker, mockmailFile, mockmailOptions }: Context, use: Use<Server>) {
  const key = JSON.stringify(mockmailOptions);
  const server = mockmailWorker.get(key) ?? start(mockmailOptions);
  mockmailWorker.set(key, server);
  mockmailFile.add(await server);
  await use(await server);
}

async function mockmail({ mockmailServer, mockmailScenario, task, onTestFinished }: Context, use: Use<Sandbox>) {
  const sandbox = await mockmailServer.sandbox({ scenario: mockmailScenario, label: fullName(task) });
  // This runs after the other fixtures' teardown, even if that fails.
  onTestFinished(async () => {
    const { state, errors } = task.result ?? {};
    const excused = state === 'skip' || (state === 'fail' && task.fails);
    const keep = task.fails ? undefined : () => attachSnapshot(sandbox, task);
    const report = await sandbox.end(excused ? 'excused' : state === 'fail' ? 'failed' : 'passed', keep);
    if (!report) return;
    const error = state === 'fail' && errors?.at(-1);
    if (!error) throw new MockmailError(report);
    // The console would mix up concurrent tests. Some reporters show the message, and others the stack.
    const message = `${error.message}\n\n${report}`;
    error.stack = error.stack?.replace(error.message, () => message);
    error.message = message;
  });
  await use(sandbox);
}

// A test that has ended takes no annotation, and a worker does not know attachmentsDir. Vitest copies an artifact's
// file there, and names the copy after the original's path, so that path must be the same in every run.
async function attachSnapshot(sandbox: Sandbox, task: TestContext['task']): Promise<string> {
  const name = fileNameFor(task.file.filepath, task.id);
  if (!isVitest41) { // it has no artifacts, or none that it keeps after a test's end
    await sandbox.save(resolve('.vitest-attachments', name));
    return resolve('.vitest-attachments', name);
  }
  const path = join(tmpdir(), name);
  await sandbox.save(path);
  try {
    const artifact = { type: 'mockmail:snapshot', attachments: [{ contentType: 'application/zip', path }] };
    // Importing it by name would stop Vitest 3.
    const { attachments } = await vitest.recordArtifact(task, artifact as unknown as TestArtifact) as typeof artifact;
    const copy = attachments[0]?.path;
    if (copy === undefined || copy === path) throw new MockmailError('Vitest has not taken the attachment');
    return copy;
  } finally {
    await rm(path, { force: true });
  }
}

function fullName(task: TestContext['task']): string {
  const names = [task.name];
  for (let suite = task.suite; suite; suite = suite.suite) names.unshift(suite.name);
  return [task.file.name, ...names].join(' > ');
}

/** For a `test` that has other fixtures already: `yourTest.extend<MockmailFixtures>(fixtures)`. */
export const fixtures = {
  mockmailOptions: [{}, { injected: true }],
  mockmailScenario: [undefined, { injected: true }],
  mockmailWorker: [mockmailWorker, { scope: 'worker' }],
  mockmailFile: [mockmailFile, { scope: 'file' }],
  mockmailServer,
  mockmail,
} as unknown as Definitions;

// Before Vitest 4.1, a fixture keeps using the definitions from its own call of `extend`, so a later call that sets
// mockmailScenario would be ignored. This makes each `test` in one call, from all the definitions so far.
function extendInOneCall(definitions: Definitions): TestAPI<MockmailFixtures> {
  const extended = base.extend<MockmailFixtures>(definitions);
  return Object.assign(extended, {
    extend: (more: object) => extendInOneCall({ ...definitions, ...more }),
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- it is the earlier name of `override`
    override: extended.scoped,
  });
}

/** Vitest's `test`, with the fixture `mockmail`. */
export const test: TestAPI<MockmailFixtures> =
  isVitest41 ? base.extend<MockmailFixtures>(fixtures) : extendInOneCall(fixtures);
