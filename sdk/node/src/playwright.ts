import { test as base, type TestInfo } from '@playwright/test';
import { MockmailError } from './error.js';
import type { Sandbox } from './sandbox.js';
import type { Scenario } from './scenario.js';
import { type Server, start, type StartOptions } from './server.js';
import { fileNameFor } from './snapshot.js';

export { expect } from '@playwright/test';

export interface MockmailFixtures {
  /** This test's own sandbox, with a frozen clock. */
  mockmail: Sandbox;
  /** The scenario of that sandbox. */
  mockmailScenario: Scenario | undefined;
}

export interface MockmailWorkerFixtures {
  /** This worker's server. */
  mockmailServer: Server;
  /** The options of that server. */
  mockmailOptions: StartOptions;
}

/** Playwright's `test`, with the fixture `mockmail`. */
export const test = base.extend<MockmailFixtures, MockmailWorkerFixtures>({
  mockmailOptions: [{}, { option: true, scope: 'worker' }],
  mockmailScenario: [undefined, { option: true }],

  mockmailServer: [async ({ mockmailOptions }, use) => {
    const server = await start(mockmailOptions);
    await use(server);
    await server.close();
  }, { scope: 'worker' }],

  mockmail: async ({ mockmailServer, mockmailScenario }, use, info) => {
    const sandbox = await mockmailServer.sandbox({ scenario: mockmailScenario, label: info.titlePath.join(' > ') });
    await use(sandbox);
    const { status, expectedStatus } = info;
    const excused = status === 'skipped' || status === 'interrupted' || status === expectedStatus;
    const keep = expectedStatus === 'failed' ? undefined : () => attachSnapshot(sandbox, info);
    const report = await sandbox.end(status === 'passed' ? 'passed' : excused ? 'excused' : 'failed', keep);
    if (!report) return;
    // Every reporter shows a further error in full beside the first, whereas the terminal cuts an attachment short.
    const error = new MockmailError(report);
    error.stack = String(error);
    throw error;
  },
});

async function attachSnapshot(sandbox: Sandbox, info: TestInfo): Promise<string> {
  // Tests whose titles differ only in punctuation share an output folder, and must not show each other's file.
  const path = info.outputPath(fileNameFor(info.testId));
  await sandbox.save(path);
  // info.attach() would leave a second copy.
  info.attachments.push({ name: 'mockmail', contentType: 'application/zip', path });
  return path;
}
