export { MockmailError } from './error.js';
export type * from './generated/types.js';
export type { QasAccount, QasFolder, Sandbox, Waiting } from './sandbox.js';
export type { Scenario } from './scenario.js';
export { type SandboxOptions, type Server, start, type StartOptions } from './server.js';
export type { Snapshot } from './snapshot.js';
export type { Duration } from './wire.js';
