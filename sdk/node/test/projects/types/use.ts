// The test compiles this as an ES module and as CommonJS.
import { type MessageDetail, type Sandbox, start } from 'mockmail';
import { test as playwright } from 'mockmail/playwright';
import { fixtures, type MockmailFixtures, test as vitest } from 'mockmail/vitest';
import { test as base } from 'vitest';

export async function use(): Promise<MessageDetail> {
  const server = await start({ scenarios: ['outage', { file: 'a.yaml' }, { faults: [{ delay: 50 }] }] });
  const mockmail: Sandbox = await server.sandbox();
  await mockmail.requests({ status: 503, messageId: mockmail.credentials.surenotify.apiKey });
  await server.sandbox({ snapshot: await mockmail.snapshot() });
  await mockmail.restore('run.zip', { only: 'a test' });
  // @ts-expect-error: no such filter
  await mockmail.messages({ subjct: 'Hi' });
  // @ts-expect-error: no such key
  await server.sandbox({ scenario: { fualts: [] } });
  // @ts-expect-error: no such state
  await mockmail.waitForMessage({ state: 'bonced' });
  return mockmail.waitForMessage({ state: 'bounced', timeout: '1s' });
}

vitest.override({ mockmailScenario: { faults: [{ status: 503 }] } });
vitest.extend({ mockmailScenario: 'outage' })('one', ({ mockmail }) => mockmail.seed satisfies number);
vitest.extend<{ key: string }>({
  key: ({ mockmail }, use) => use(mockmail.credentials.qas.key),
})('extended', ({ key }) => key satisfies string);
base.extend<MockmailFixtures>(fixtures)('merged', ({ mockmail }) => {
  // @ts-expect-error: the fixture is typed
  return mockmail.seed satisfies string;
});

playwright.use({ mockmailScenario: { layers: ['outage'] }, mockmailOptions: { seed: 1 } });
playwright('one', async ({ mockmail, page }) => {
  await page.goto(mockmail.url);
});
