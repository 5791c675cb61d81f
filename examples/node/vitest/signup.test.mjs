import { expect } from 'vitest';
import { signUp } from '../helpers.cjs';
import { test } from './fixtures.mjs';

test('a good address gets a link that confirms it', async ({ app, mockmail }) => {
  expect(await signUp(app, 'jo@example.com')).toBe('Check your inbox.');

  const mail = await mockmail.waitForMessage({ to: 'jo@example.com', subject: 'Welcome' });
  const page = await fetch(mail.links[0]);
  expect(await page.text()).toBe('You are signed up.');
});

test('a mistyped address is refused', async ({ app, mockmail }) => {
  expect(await signUp(app, 'jo@hotmial.com')).toBe('Please check the address.');
  expect(await mockmail.messages()).toEqual([]);
});
