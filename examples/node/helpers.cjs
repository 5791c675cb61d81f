const { startApp } = require('./app.cjs');

// Starts the app with a sandbox's credentials, and has the sandbox post its bounces there.
async function startAppIn(mockmail) {
  const app = await startApp({
    qasUrl: mockmail.url,
    qasKey: mockmail.credentials.qas.key,
    surenotifyUrl: mockmail.url,
    surenotifyKey: mockmail.credentials.surenotify.apiKey,
  });
  await mockmail.addWebhook({ vendor: 'surenotify', url: `${app.url}/webhook`, events: ['bounce'] });
  return app;
}

// Posts the form, for the tests that have no browser.
async function signUp(app, email) {
  const reply = await fetch(app.url, { method: 'POST', body: new URLSearchParams({ email }) });
  return reply.text();
}

module.exports = { signUp, startAppIn };
