const { start } = require('mockmail');
const { startAppIn } = require('../helpers.cjs');

// Gives a test file a server, and each of its tests a sandbox and an app.
function useApp() {
  const current = {};
  let server;
  beforeAll(async () => {
    server = await start();
  });
  beforeEach(async () => {
    current.mockmail = await server.sandbox({ label: expect.getState().currentTestName });
    current.app = await startAppIn(current.mockmail);
  });
  afterEach(async () => {
    current.app.close();
    await current.mockmail.close(); // throws if the scenario's expectations are not met
  });
  afterAll(() => server.close());
  return current;
}

module.exports = { useApp };
