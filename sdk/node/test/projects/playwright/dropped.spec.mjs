// Each of these loses its verdict in another way, and must fail.
import { test as base } from 'mockmail/playwright';

const test = base.extend({
  mockmailScenario: { expect: [{ name: 'a welcome', messages: {} }] },
  careless: async ({ mockmail }, use) => {
    await use(() => undefined);
    await mockmail.close().catch(() => undefined);
  },
});

test('a teardown swallows the error', ({ careless }) => careless());

base('the sandbox is deleted', async ({ mockmail }) => {
  await fetch(`${mockmail.url}/_mockmail/v1/sandboxes/${mockmail.id}`, { method: 'DELETE' });
});

base('the server is closed', async ({ mockmail, mockmailServer }) => {
  await mockmail.advance('1s');
  await mockmailServer.close();
});
