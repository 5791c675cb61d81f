export type * from './playwright.js';
export { expect, test } from './playwright.js';
