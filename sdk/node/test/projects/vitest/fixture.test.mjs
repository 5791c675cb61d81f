// All of these pass.
import { expect, fixtures, test } from 'mockmail/vitest';
import { test as base, describe, vi } from 'vitest';

const labelOf = async ({ url, id }) => (await (await fetch(`${url}/_mockmail/v1/sandboxes/${id}`)).json()).label;
const faultsOf = async (mockmail) => (await mockmail.faults()).map(({ name }) => name).sort();
const scenario = (name) => ({ faults: [{ name, status: 500 }] });

describe('a group', () => {
  test.override({ mockmailScenario: scenario('group') });

  test('has a scenario', async ({ mockmail }) => {
    expect(await faultsOf(mockmail)).toEqual(['group', 'server']);
    expect(await labelOf(mockmail)).toBe('fixture.test.mjs > a group > has a scenario');
  });
});

test.extend({ mockmailScenario: scenario('own') })('a test has a scenario', async ({ mockmail }) => {
  expect(await faultsOf(mockmail)).toEqual(['own', 'server']);
});

test.extend({ own: 7 })('the next test has not got that scenario', async ({ mockmail }) => {
  expect(await faultsOf(mockmail)).toEqual(['server']);
});

describe('other options', () => {
  test.override({ mockmailOptions: { scenarios: [scenario('other')] } });

  test('get another server', async ({ mockmail }) => {
    expect(await faultsOf(mockmail)).toEqual(['other']);
  });
});

test.concurrent.for([1, 2, 3])('concurrent %i', async (n, { mockmail, expect }) => {
  await mockmail.addFault({ name: `n${n}`, status: 500 });
  expect(await faultsOf(mockmail)).toEqual([`n${n}`, 'server']);
  expect(await labelOf(mockmail)).toBe(`fixture.test.mjs > concurrent ${n}`);
});

base.extend({ own: 7 }).extend(fixtures)('the fixtures join those of another test', async ({ own, mockmail }) => {
  expect([own, await faultsOf(mockmail)]).toEqual([7, ['server']]);
});

test('fake timers do no harm', async ({ mockmail, onTestFinished }) => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  expect((await mockmail.advance('1m')).frozen).toBe(true);
});
