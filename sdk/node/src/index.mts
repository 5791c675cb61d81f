// The code is CommonJS, so that `import` and `require` share one copy of it.
export type * from './index.js';
export { MockmailError, start } from './index.js';
