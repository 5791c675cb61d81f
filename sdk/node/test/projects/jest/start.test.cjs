const { MockmailError, start } = require('mockmail');

test('it works under fake timers, and its values are of this realm', async () => {
  const server = await start();
  const mockmail = await server.sandbox();
  expect(await mockmail.messages()).toStrictEqual([]);
  await expect(mockmail.waitForMessage({ timeout: 1 })).rejects.toThrow(MockmailError);
  await mockmail.close();
  await server.close();
});

test('a server that is left running is no open handle', async () => {
  process.env.MOCKMAIL_SCENARIO = 'outage';
  const mockmail = await (await start()).sandbox();
  expect(await mockmail.faults()).not.toHaveLength(0);
});
