import { describe, expect } from 'vitest';
import { signUp } from '../helpers.cjs';
import { test } from './fixtures.mjs';

test('a late bounce suppresses the address', async ({ app, mockmail }) => {
  expect(await signUp(app, 'late-bounce@mockmail.test')).toBe('Check your inbox.');
  await mockmail.advance('1m'); // when this returns, the app has had the webhook

  expect(app.suppressed).toContain('late-bounce@mockmail.test');
  expect(await signUp(app, 'late-bounce@mockmail.test')).toBe('Mail to this address has bounced.');
});

describe('while Surenotify is down', () => {
  test.override({
    mockmailScenario: {
      faults: [{ vendor: 'surenotify', operation: 'send', status: 503, times: 2 }],
      expect: [{ messages: { to: 'jo@example.com' }, count: 1 }],
    },
  });

  test('the app retries twice', async ({ app, mockmail }) => {
    expect(await signUp(app, 'jo@example.com')).toBe('Check your inbox.');

    const sends = await mockmail.requests({ operation: 'send' });
    expect(sends.map((send) => send.status)).toEqual([200, 503, 503]); // newest first
  });
});
