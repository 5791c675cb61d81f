// All of these pass.
const { test: base, mergeTests } = require('@playwright/test');
const { expect, test } = require('mockmail/playwright');

const faultsOf = async (mockmail) => (await mockmail.faults()).map(({ name }) => name).sort();

test.describe('a group', () => {
  test.use({ mockmailScenario: { layers: ['frozen', { faults: [{ name: 'group', status: 500 }] }] } });

  test('has a scenario', async ({ mockmail }) => {
    expect(await faultsOf(mockmail)).toEqual(['group', 'server']);
    const { label } = await (await fetch(`${mockmail.url}/_mockmail/v1/sandboxes/${mockmail.id}`)).json();
    expect(label).toBe('fixture.spec.cjs > a group > has a scenario');
  });
});

mergeTests(base.extend({ own: 7 }), test)('merges', async ({ own, mockmail, mockmailServer }) => {
  expect([own, await faultsOf(mockmail), mockmail.url]).toEqual([7, ['server'], mockmailServer.url]);
});
