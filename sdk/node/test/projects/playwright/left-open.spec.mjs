// The test passes, and the run must fail.
import { test } from 'mockmail/playwright';

test('makes a sandbox of its own', async ({ mockmailServer }) => {
  await mockmailServer.sandbox({ scenario: { expect: [{ name: 'a welcome', messages: {} }] } });
});
