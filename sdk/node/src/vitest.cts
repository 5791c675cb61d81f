// Vitest loads every test as an ES module. This gives the types to a project that is CommonJS.
export * from './vitest.mjs';
