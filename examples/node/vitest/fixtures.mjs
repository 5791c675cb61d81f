import { test as base } from 'mockmail/vitest';
import { startAppIn } from '../helpers.cjs';

export const test = base.extend({
  app: async ({ mockmail }, use) => {
    const app = await startAppIn(mockmail);
    await use(app);
    app.close();
  },
});
