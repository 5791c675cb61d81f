// Takes verdicts. One that cannot be had is an error, and never a pass.
import { type Connection, noLimit, pathOf } from './connection.js';
import { MockmailError } from './error.js';
import type { Verdict } from './generated/types.js';

/**
 * The sandboxes that have not been closed, by id, with whether each has had a scenario and so may have expectations.
 * @internal
 */
export type OpenSandboxes = Map<string, boolean>;

/**
 * What has not been judged when a server ends.
 * @internal
 */
export interface Unjudged {
  /** The entries of OpenSandboxes. */
  open: [string, boolean][];
  /** The server is our own, so nobody else judges its default sandbox. */
  ownServer: boolean;
  /** A sandbox has been made, and has inherited the server's expectations. */
  inherited: boolean;
}

const sandboxPath = (id: string, rest: string) => pathOf('v1', 'sandboxes', id, rest);

/** @internal */
export async function fetchVerdict(connection: Connection, id: string): Promise<Verdict> {
  const verdict = await connection.call('Verdict', 'GET', sandboxPath(id, 'verdict'));
  const { passed, checks } = verdict as Record<keyof Verdict, unknown>;
  if (typeof passed !== 'boolean' || !Array.isArray(checks)) throw connection.strangeReply(JSON.stringify(verdict));
  return verdict;
}

/**
 * The unmet expectations of a failed test, if it has any, and its digest.
 * @internal
 */
export async function explain(connection: Connection, id: string, verdict: Verdict): Promise<string> {
  // An error here would take the place of the test's own.
  const digest = await connection.send('GET', sandboxPath(id, 'digest'))
    .then(String, (error: unknown) => `mockmail has no digest: ${(error as Error).message}`);
  const unmet = verdict.passed ? '' : verdict.explanation ?? "The scenario's expectations are not met.";
  return [unmet, digest.trimEnd()].filter(Boolean).join('\n\n');
}

/**
 * Gives the reasons why a server's tests must fail, or '' if there are none.
 * @internal
 */
export async function judgeRest(connection: Connection, { open, ownServer, inherited }: Unjudged): Promise<string> {
  const reports = [];
  for (const [id, hasScenario] of ownServer ? [...open, ['default', true] as const] : open) {
    try {
      const verdict = await fetchVerdict(connection, id);
      if (verdict.passed || (id === 'default' && await defaultIsExcused(connection, inherited))) continue;
      reports.push(await explain(connection, id, verdict));
    } catch (error) {
      if (!(error instanceof MockmailError)) throw error;
      // One that was left to expire, and never had a scenario, has lost nothing.
      if (hasScenario) reports.push(`The expectations of sandbox ${id} cannot be checked: ${error.message}`);
    }
  }
  return reports.join('\n\n');
}

// As under `mockmail run --all-sandboxes`, it is excused if the tests have worked in other sandboxes alone.
async function defaultIsExcused(connection: Connection, inherited: boolean): Promise<boolean> {
  const query = { limit: noLimit, min: 0, wait: '0s' }; // a wait also gives a list that retention has cut
  const requests = await connection.list('VendorRequest', sandboxPath('default', 'requests'), query);
  if (requests.some(({ vendor }) => vendor)) return false;
  // Other processes may have joined the server, and made sandboxes that have left only this trace.
  return inherited || /^mockmail_requests_total\{/m.test(String(await connection.send('GET', '/metrics')));
}
