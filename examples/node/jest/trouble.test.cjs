const { signUp } = require('../helpers.cjs');
const { useApp } = require('./setup.cjs');

const current = useApp();

test('a late bounce suppresses the address', async () => {
  const { app, mockmail } = current;
  expect(await signUp(app, 'late-bounce@mockmail.test')).toBe('Check your inbox.');
  await mockmail.advance('1m'); // when this returns, the app has had the webhook

  expect(app.suppressed).toContain('late-bounce@mockmail.test');
  expect(await signUp(app, 'late-bounce@mockmail.test')).toBe('Mail to this address has bounced.');
});

test('the app retries twice while Surenotify is down', async () => {
  const { app, mockmail } = current;
  await mockmail.addFault({ vendor: 'surenotify', operation: 'send', status: 503, times: 2 });
  expect(await signUp(app, 'jo@example.com')).toBe('Check your inbox.');

  const sends = await mockmail.requests({ operation: 'send' });
  expect(sends.map((send) => send.status)).toEqual([200, 503, 503]); // newest first
});
