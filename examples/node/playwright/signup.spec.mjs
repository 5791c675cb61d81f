import { test as base, expect } from 'mockmail/playwright';
import { startAppIn } from '../helpers.cjs';

const test = base.extend({
  app: async ({ mockmail }, use) => {
    const app = await startAppIn(mockmail);
    await use(app);
    app.close();
  },
  // Each test has its own app, so that is where `page.goto('/')` leads.
  baseURL: ({ app }, use) => use(app.url),
});

async function signUp(page, address) {
  await page.goto('/');
  await page.getByLabel('E-mail').fill(address);
  await page.getByRole('button', { name: 'Sign up' }).click();
}

test('a good address gets a link that confirms it', async ({ page, mockmail }) => {
  await signUp(page, 'jo@example.com');
  await expect(page.getByText('Check your inbox.')).toBeVisible();

  const mail = await mockmail.waitForMessage({ to: 'jo@example.com', subject: 'Welcome' });
  await page.goto(mail.links[0]);
  await expect(page.getByText('You are signed up.')).toBeVisible();
});

test('a mistyped address is refused', async ({ page, mockmail }) => {
  await signUp(page, 'jo@hotmial.com');
  await expect(page.getByText('Please check the address.')).toBeVisible();
  expect(await mockmail.messages()).toEqual([]);
});

test('a late bounce suppresses the address', async ({ app, page, mockmail }) => {
  await signUp(page, 'late-bounce@mockmail.test');
  await expect(page.getByText('Check your inbox.')).toBeVisible();
  await mockmail.advance('1m'); // when this returns, the app has had the webhook

  expect(app.suppressed).toContain('late-bounce@mockmail.test');
  await signUp(page, 'late-bounce@mockmail.test');
  await expect(page.getByText('Mail to this address has bounced.')).toBeVisible();
});

test.describe('while Surenotify is down', () => {
  test.use({
    mockmailScenario: {
      faults: [{ vendor: 'surenotify', operation: 'send', status: 503, times: 2 }],
      expect: [{ messages: { to: 'jo@example.com' }, count: 1 }],
    },
  });

  test('the app retries twice', async ({ page, mockmail }) => {
    await signUp(page, 'jo@example.com');
    await expect(page.getByText('Check your inbox.')).toBeVisible();

    const sends = await mockmail.requests({ operation: 'send' });
    expect(sends.map((send) => send.status)).toEqual([200, 503, 503]); // newest first
  });
});
