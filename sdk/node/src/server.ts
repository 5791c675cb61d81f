import { startChild } from './child.js';
import { Connection, pathOf } from './connection.js';
import { MockmailError } from './error.js';
import { judgeAtExit } from './exit.js';
import type { Addresses, Layer } from './generated/types.js';
import { checkKeys } from './options.js';
import { Sandbox } from './sandbox.js';
import { layersOf, type Scenario } from './scenario.js';
import type { Snapshot } from './snapshot.js';
import { traced, traceMethods } from './trace.js';
import { fetchVerdict, judgeRest, type OpenSandboxes, type Unjudged } from './verdict.js';

const labelBytes = 200;

export interface StartOptions {
  /** These lie under the scenario of every sandbox, later ones over earlier ones. */
  scenarios?: Scenario[];
  /** The server's seed, from which each sandbox draws its own. A server that is joined keeps the one it has. */
  seed?: number;
  /** Further flags of `mockmail serve`. A server that is joined keeps those it has. */
  args?: string[];
}

export interface SandboxOptions {
  scenario?: Scenario;
  /** A name for people, such as the test's. It is cut to 200 bytes. */
  label?: string;
  /** What the sandbox starts from, in place of a scenario. */
  snapshot?: Snapshot;
}

/** A running mockmail. */
export class Server {
  /** The base URL for all five vendors. */
  readonly url: string;
  readonly addresses: Addresses;
  readonly #connection: Connection;
  readonly #base: Layer[];
  readonly #stop: (() => Promise<void>) | undefined;
  readonly #open: OpenSandboxes = new Map();
  readonly #cancelExitCheck: (() => void) | undefined;
  #inherited = false;
  #closing: Promise<string> | undefined;

  /** @internal */
  constructor(connection: Connection, addresses: Addresses, base: Layer[], stop?: () => Promise<void>) {
    const { url, token } = connection;
    this.url = url;
    this.addresses = addresses;
    this.#connection = connection;
    this.#base = base;
    this.#stop = stop;
    // The sandboxes of a server that is joined outlive this process, and may be meant to.
    this.#cancelExitCheck = stop && judgeAtExit(() => ({ url, token, ...this.#unjudged() }));
  }

  /** Makes a sandbox with fresh credentials. Without a snapshot, it is frozen and inherits the server's scenario. */
  async sandbox(options: SandboxOptions = {}): Promise<Sandbox> {
    checkKeys(options, ['scenario', 'label', 'snapshot']);
    if (options.snapshot !== undefined && options.scenario !== undefined) {
      throw new MockmailError('a snapshot has its own scenario, so give either "snapshot" or "scenario"');
    }
    const layers = [...this.#base, ...await layersOf(options.scenario, this.#connection)];
    const created = await this.#connection.call('SandboxInfo', 'POST', '/v1/sandboxes', {
      query: { inherit: true, name: 'frozen', label: options.label && cut(options.label, labelBytes) },
      json: layers.length > 0 ? { layers } : undefined,
    });
    this.#inherited = true;
    const sandbox = new Sandbox(this.#connection, this.addresses, this.#base, created, this.#open);
    try {
      if (options.snapshot !== undefined) await sandbox.restore(options.snapshot);
    } catch (error) {
      await sandbox.end('excused');
      throw error;
    }
    return sandbox;
  }

  /** The certificate of the CA behind the server's TLS, in PEM. */
  async caCert(): Promise<string> {
    return (await this.#connection.send('GET', '/ca.pem')).toString();
  }

  /** The SFTP server's keys, as lines for a known_hosts file. */
  async knownHosts(): Promise<string> {
    return (await this.#connection.send('GET', '/known_hosts')).toString();
  }

  /**
   * Stops the server and waits for its end, unless it was joined. It throws if the expectations of a sandbox that is
   * still open, or the server's own, are not met or cannot be checked.
   */
  async close(): Promise<void> {
    if (this.#closing) {
      await this.#closing.catch(() => undefined); // the first caller has the error
      return;
    }
    this.#cancelExitCheck?.();
    this.#closing = this.judge().finally(async () => {
      this.#connection.close();
      await this.#stop?.();
    });
    const report = await this.#closing;
    if (report) throw new MockmailError(report);
  }

  /**
   * Gives the reasons why the server's tests must fail, also if a test has closed it and caught the error.
   * @internal
   */
  async judge(): Promise<string> {
    if (this.#closing) return this.#closing;
    if (!this.#inherited && await this.#baseHasExpectations()) {
      return 'The expectations in "scenarios" were never checked: on the server of MOCKMAIL_URL they apply only to ' +
        'sandboxes from sandbox(), and none was made.';
    }
    const unjudged = this.#unjudged();
    this.#open.clear();
    return judgeRest(this.#connection, unjudged);
  }

  #unjudged(): Unjudged {
    return { open: [...this.#open], ownServer: this.#stop !== undefined, inherited: this.#inherited };
  }

  // Only the server can read a scenario.
  async #baseHasExpectations(): Promise<boolean> {
    if (this.#base.length === 0) return false;
    const order = { query: { inherit: false }, json: { layers: this.#base } };
    const { id } = await this.#connection.call('SandboxInfo', 'POST', '/v1/sandboxes', order);
    try {
      return (await fetchVerdict(this.#connection, id)).checks.length > 0;
    } finally {
      await this.#connection.send('DELETE', pathOf('v1', 'sandboxes', id), { query: { skipped: true } });
    }
  }
}
traceMethods(Server.prototype);

/**
 * Starts a server on free ports, or joins the one in MOCKMAIL_URL. It does not keep this process alive, and does not
 * outlive it.
 */
export const start = traced(async (options: StartOptions = {}): Promise<Server> => {
  checkKeys(options, ['scenarios', 'seed', 'args']);
  for (const key of ['scenarios', 'args'] as const) {
    if (!Array.isArray(options[key] ?? [])) throw new MockmailError(`the option "${key}" must be an array`);
  }
  return process.env.MOCKMAIL_URL ? join(process.env.MOCKMAIL_URL, options) : launch(options);
});

async function launch({ scenarios = [], seed, args = [] }: StartOptions): Promise<Server> {
  const { addresses, stop } = await startChild(seed === undefined ? args : [`--seed=${String(seed)}`, ...args]);
  const connection = new Connection(addresses.http, process.env.MOCKMAIL_TOKEN);
  try {
    const layers = await layersOf({ layers: scenarios }, connection);
    if (layers.length > 0) {
      // They go over those from MOCKMAIL_SCENARIO and args. The reset applies what only counts at the start.
      const path = '/v1/sandboxes/default';
      await connection.call('SandboxInfo', 'PUT', `${path}/scenario`, { query: { keep: 2 ** 30 }, json: { layers } });
      await connection.call('SandboxInfo', 'POST', `${path}/reset`);
    }
    return new Server(connection, addresses, [], stop);
  } catch (error) {
    connection.close();
    await stop();
    throw error;
  }
}

async function join(url: string, { scenarios = [] }: StartOptions): Promise<Server> {
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
    throw new MockmailError(`MOCKMAIL_URL is ${JSON.stringify(url)}; it must be a URL such as http://127.0.0.1:8780`);
  }
  const { env } = process;
  const connection = new Connection(url, env.MOCKMAIL_TOKEN);
  const own = (await connection.call('ServerInfo', 'GET', '/v1/server')).addresses;
  // Behind a port mapping, the variables of `mockmail env` know better than the server.
  const addresses = {
    http: connection.url,
    https: env.MOCKMAIL_HTTPS_URL || own.https,
    sftp: env.MOCKMAIL_SFTP_ADDR || own.sftp,
    smtp: env.MOCKMAIL_SMTP_ADDR || own.smtp,
    smtps: env.MOCKMAIL_SMTPS_ADDR || own.smtps,
  };
  // Others use this server too, so the scenarios go into each sandbox, under its frozen clock as inherited ones would.
  const base = scenarios.length > 0 ? await layersOf({ layers: [...scenarios, 'frozen'] }, connection) : [];
  return new Server(connection, addresses, base);
}

function cut(text: string, bytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
}
