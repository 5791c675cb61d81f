// The first two fail, under names that no file should have.
import { expect, test } from 'mockmail/vitest';

for (const [i, name] of ['../../a b', '../../a/b'].entries()) {
  test(name, async ({ mockmail }) => {
    await mockmail.addFault({ name: `fault ${i}`, status: 500 });
    expect('this').toBe('that');
  });
}

test('passes', ({ mockmail }) => {
  expect(mockmail.id).toBeTruthy();
});
