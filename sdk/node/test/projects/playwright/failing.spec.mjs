import { expect, test } from 'mockmail/playwright';

test('fails', async ({ mockmail }) => {
  const headers = { 'x-api-key': mockmail.credentials.surenotify.apiKey };
  await fetch(`${mockmail.url}/v1/messages`, { method: 'POST', headers, body: '{}' });
  expect('this').toBe('that');
});

test.describe(() => {
  test.use({ mockmailScenario: { expect: [{ name: 'a welcome', messages: {} }] } });

  test('is skipped', ({ mockmail }) => {
    test.skip(Boolean(mockmail));
  });

  test.fail('is meant to fail', ({ mockmail }) => {
    expect(mockmail.id).toBe('');
  });

  test('is unmet', ({ mockmail }) => {
    expect(mockmail.id).toBeTruthy();
  });
});
