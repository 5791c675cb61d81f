import { expect, test } from 'mockmail/vitest';

const expecting = test.extend({ mockmailScenario: { expect: [{ name: 'a welcome', messages: {} }] } });

test.concurrent('fails', async ({ mockmail }) => {
  const headers = { 'x-api-key': mockmail.credentials.surenotify.apiKey };
  await fetch(`${mockmail.url}/v1/messages`, { method: 'POST', headers, body: '{}' });
  expect('this').toBe('that');
});

test.concurrent('waits in vain', async ({ mockmail }) => {
  await mockmail.waitForMessage({ timeout: 1 });
});

expecting('is unmet', ({ mockmail }) => {
  expect(mockmail.id).toBeTruthy();
});

expecting('is skipped', ({ mockmail, skip }) => {
  skip(Boolean(mockmail));
});

expecting.fails('is meant to fail', ({ mockmail }) => {
  expect(mockmail.id).toBe('');
});

test.extend({ mockmailScenario: { fualts: [] } })('has a bad scenario', ({ mockmail }) => {
  expect(mockmail.id).toBeTruthy();
});
