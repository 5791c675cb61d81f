/// <reference types="node" preserve="true" />
import { type Call, type Connection, type ListQuery, type Method, noLimit, pathOf } from './connection.js';
import { MockmailError } from './error.js';
import type { Types } from './generated/shapes.js';
import type * as api from './generated/types.js';
import { checkFilter, checkKeys } from './options.js';
import { layersOf, type Scenario } from './scenario.js';
import { openCommand, readSnapshot, type Snapshot, writeSnapshot } from './snapshot.js';
import { traceMethods } from './trace.js';
import { explain, fetchVerdict, type OpenSandboxes } from './verdict.js';
import { type Duration, durationText, toWire } from './wire.js';

/** A filter with the real time to wait at most. That is 3 s if left out, which is less than a test's usual 5 s. */
export type Waiting<Filter> = Filter & { timeout?: Duration };

export type QasFolder = NonNullable<api.QasFileFilter['folder']>;

/** Names one of QAS's further accounts in place of the first. */
export type QasAccount = Pick<api.QasFileFilter, 'account'>;

/**
 * A test is excused if it is skipped, or is meant to fail and has failed.
 * @internal
 */
export type Outcome = 'passed' | 'failed' | 'excused';

/**
 * Saves a failed test's sandbox where its runner keeps such files, and gives the absolute path.
 * @internal
 */
export type Keep = () => Promise<string>;

// Each list's path, and the schemas of its filter and its items.
const lists = {
  faults: ['FaultFilter', 'Fault'],
  mailboxes: ['MailboxFilter', 'Mailbox'],
  messages: ['MessageFilter', 'Message'],
  requests: ['RequestFilter', 'VendorRequest'],
  callbacks: ['CallbackFilter', 'Callback'],
  findings: ['FindingFilter', 'Finding'],
  'qas/files': ['QasFileFilter', 'QasFile'],
  'everest/events': ['EverestEventFilter', 'EverestEvent'],
  'everest/timelines': ['EverestTimelineFilter', 'EverestTimeline'],
  'everest/discards': ['EverestDiscardFilter', 'EverestDiscard'],
} as const;
type List = keyof typeof lists;
type FilterOf<L extends List> = Types[(typeof lists)[L][0]];
type ItemOf<L extends List> = Types[(typeof lists)[L][1]];

/** One test's share of a server, with its own credentials, clock and data. Lists are whole, and newest first. */
export class Sandbox {
  readonly id: string;
  /** The base URL for all five vendors. A request's credentials lead it to this sandbox. */
  readonly url: string;
  readonly addresses: api.Addresses;
  credentials: api.Credentials;
  seed: number;
  readonly #connection: Connection;
  readonly #base: api.Layer[];
  readonly #path: string;
  readonly #open: OpenSandboxes;
  #ending: Promise<string | undefined> | undefined;

  /** @internal */
  constructor(
    connection: Connection, addresses: api.Addresses, base: api.Layer[], info: api.SandboxInfo, open: OpenSandboxes,
  ) {
    this.id = info.id;
    this.url = connection.url;
    this.addresses = addresses;
    this.credentials = info.credentials;
    this.seed = info.seed;
    this.#connection = connection;
    this.#base = base;
    this.#path = pathOf('v1', 'sandboxes', info.id);
    this.#open = open;
    this.#refresh(info);
  }

  async clock(): Promise<api.Clock> {
    return this.#call('Clock', 'GET', '/clock');
  }

  /** Moves the clock, and returns once all that was due has happened and its callbacks have been attempted. */
  async advance(by: Duration): Promise<api.Clock> {
    return this.#call('Clock', 'POST', '/clock/advance', { json: { by: durationText(by) } });
  }

  /** Advances as far as the next step that is due. */
  async advanceToNext(): Promise<api.Clock> {
    return this.#call('Clock', 'POST', '/clock/advance', { json: { to_next: true } });
  }

  async setClock(change: Pick<api.ClockChangeInput, 'now' | 'frozen' | 'speed'>): Promise<api.Clock> {
    return this.#call('Clock', 'PUT', '/clock', { json: change });
  }

  /** Goes back to the scenario's start. `{ keep: 'webhooks' }` keeps those that the app or the test has registered. */
  async reset(options: { keep?: 'webhooks' } = {}): Promise<void> {
    checkKeys(options, ['keep']);
    this.#refresh(await this.#call('SandboxInfo', 'POST', '/reset', { query: options }));
  }

  /** Replaces the sandbox's own scenario and keeps its data. The clock stays frozen unless the scenario thaws it. */
  async setScenario(scenario: Scenario): Promise<void> {
    const layers = [...this.#base, ...await layersOf(scenario, this.#connection)];
    this.#refresh(await this.#call('SandboxInfo', 'PUT', '/scenario', { query: { name: 'frozen' }, json: { layers } }));
  }

  /** The whole sandbox as a zip file, which holds its mail and credentials. */
  async snapshot(): Promise<Buffer> {
    return this.#send('GET', '/snapshot');
  }

  /** Writes a snapshot to a file that only its owner can read, and makes the folders that are missing. */
  async save(path: string | URL): Promise<void> {
    await writeSnapshot(path, await this.snapshot());
  }

  /**
   * Replaces the state and the scenario with a snapshot's. The id, the label and the expectations stay.
   * Of a file with several sandboxes, `only` names one by its id or label.
   */
  async restore(snapshot: Snapshot, options: { only?: string } = {}): Promise<void> {
    checkKeys(options, ['only']);
    const call = { query: options, bytes: await readSnapshot(snapshot), media: 'application/zip' };
    this.#refresh(await this.#call('SandboxInfo', 'PUT', '/snapshot', call));
  }

  async addFault(fault: api.FaultInput): Promise<api.Fault> {
    return this.#call('Fault', 'POST', '/faults', { json: toWire('FaultInput', fault) });
  }

  async faults(filter: api.FaultFilter = {}): Promise<api.Fault[]> {
    return this.#list('faults', filter);
  }

  async removeFault(id: string): Promise<void> {
    await this.#send('DELETE', pathOf('faults', id));
  }

  async clearFaults(): Promise<void> {
    await this.#send('DELETE', '/faults');
  }

  async addMailbox(mailbox: api.MailboxInput): Promise<api.Mailbox> {
    return this.#call('Mailbox', 'POST', '/mailboxes', { json: toWire('MailboxInput', mailbox) });
  }

  async mailboxes(filter: api.MailboxFilter = {}): Promise<api.Mailbox[]> {
    return this.#list('mailboxes', filter);
  }

  async removeMailbox(id: string): Promise<void> {
    await this.#send('DELETE', pathOf('mailboxes', id));
  }

  async clearMailboxes(): Promise<void> {
    await this.#send('DELETE', '/mailboxes');
  }

  /** Registers a receiver of a vendor's callbacks, until the next reset. */
  async addWebhook(webhook: api.WebhookInput): Promise<api.Webhook> {
    return this.#call('Webhook', 'POST', '/webhooks', { json: toWire('WebhookInput', webhook) });
  }

  async messages(filter: api.MessageFilter = {}): Promise<api.MessageDetail[]> {
    return this.#details(await this.#list('messages', filter));
  }

  async message(id: string): Promise<api.MessageDetail> {
    return this.#call('MessageDetail', 'GET', pathOf('messages', id));
  }

  /** Waits until a message matches, and gives the newest that does. */
  async waitForMessage(filter: Waiting<api.MessageFilter> = {}): Promise<api.MessageDetail> {
    const [newest] = await this.#wait('messages', 1, filter) as [api.Message];
    return this.message(newest.id);
  }

  /** Waits until at least so many messages match, and gives all that do. */
  async waitForMessages(count: number, filter: Waiting<api.MessageFilter> = {}): Promise<api.MessageDetail[]> {
    return this.#details(await this.#wait('messages', count, filter));
  }

  /** The message's MIME source. */
  async rawMessage(id: string): Promise<Buffer> {
    return this.#send('GET', pathOf('messages', id, 'raw'));
  }

  /** The content of one of the message's `attachments`, counted from 0. */
  async attachment(id: string, index: number): Promise<Buffer> {
    return this.#send('GET', pathOf('messages', id, 'attachments', index));
  }

  /** Makes something happen to a message now, such as `{ do: 'open' }`. */
  async step(id: string, step: api.StepInput): Promise<api.MessageDetail> {
    return this.#call('MessageDetail', 'POST', pathOf('messages', id, 'steps'), { json: toWire('StepInput', step) });
  }

  /** What the app has asked of the vendors, with the replies. */
  async requests(filter: api.RequestFilter = {}): Promise<api.VendorRequest[]> {
    return this.#list('requests', filter);
  }

  async waitForRequests(count: number, filter: Waiting<api.RequestFilter> = {}): Promise<api.VendorRequest[]> {
    return this.#wait('requests', count, filter);
  }

  /** What the vendors have posted to the app. */
  async callbacks(filter: api.CallbackFilter = {}): Promise<api.Callback[]> {
    return this.#list('callbacks', filter);
  }

  async waitForCallbacks(count: number, filter: Waiting<api.CallbackFilter> = {}): Promise<api.Callback[]> {
    return this.#wait('callbacks', count, filter);
  }

  async resendCallback(id: number): Promise<api.Callback> {
    return this.#call('Callback', 'POST', pathOf('callbacks', id, 'resend'));
  }

  /** The app's mistakes: the errors, unless the filter has another `severity`. */
  async findings(filter: api.FindingFilter = {}): Promise<api.Finding[]> {
    return this.#list('findings', filter);
  }

  /** Whether the scenario's expectations are met by now. */
  async verdict(): Promise<api.Verdict> {
    return fetchVerdict(this.#connection, this.id);
  }

  /** The seed, the findings and the last requests, as text for a failed test's output. */
  async digest(): Promise<string> {
    return (await this.#send('GET', '/digest')).toString();
  }

  async qasFiles(filter: api.QasFileFilter = {}): Promise<api.QasFile[]> {
    return this.#list('qas/files', filter);
  }

  async waitForQasFiles(count: number, filter: Waiting<api.QasFileFilter> = {}): Promise<api.QasFile[]> {
    return this.#wait('qas/files', count, filter);
  }

  async qasFile(folder: QasFolder, name: string, query: QasAccount = {}): Promise<Buffer> {
    return this.#send('GET', pathOf('qas', 'files', folder, name), { query });
  }

  /** Uploads a file, as an SFTP client would. */
  async putQasFile(
    folder: QasFolder, name: string, data: string | Uint8Array, query: QasAccount = {},
  ): Promise<api.QasFile> {
    return this.#call('QasFile', 'PUT', pathOf('qas', 'files', folder, name), { query, bytes: data });
  }

  async deleteQasFile(folder: QasFolder, name: string, query: QasAccount = {}): Promise<void> {
    await this.#send('DELETE', pathOf('qas', 'files', folder, name), { query });
  }

  async everestEvents(filter: api.EverestEventFilter = {}): Promise<api.EverestEvent[]> {
    return this.#list('everest/events', filter);
  }

  async waitForEverestEvents(count: number, filter: Waiting<api.EverestEventFilter> = {}): Promise<api.EverestEvent[]> {
    return this.#wait('everest/events', count, filter);
  }

  async everestTimelines(filter: api.EverestTimelineFilter = {}): Promise<api.EverestTimeline[]> {
    return this.#list('everest/timelines', filter);
  }

  async everestDiscards(filter: api.EverestDiscardFilter = {}): Promise<api.EverestDiscard[]> {
    return this.#list('everest/discards', filter);
  }

  async everestQuality(): Promise<api.EverestQuality> {
    return this.#call('EverestQuality', 'GET', '/everest/quality');
  }

  /**
   * Deletes the sandbox, and throws if its scenario's expectations are not met or cannot be checked. A fixture does
   * this by itself. With `{ judge: false }`, as for a test that was skipped, the expectations do not count.
   */
  async close(options: { judge?: boolean } = {}): Promise<void> {
    checkKeys(options, ['judge']);
    if (this.#ending) {
      await this.#ending.catch(() => undefined); // the first caller has the error
      return;
    }
    const report = await this.end(options.judge === false ? 'excused' : 'passed');
    if (report) throw new MockmailError(report);
  }

  /**
   * The end of every test, whatever its runner. It gives what the test's output needs: the unmet expectations, the
   * digest and the snapshot's file. So a report for a test that has passed means that it must fail. A test that has
   * closed its sandbox gets that result again, in case it has caught the error.
   * @internal
   */
  async end(outcome: Outcome, keep?: Keep): Promise<string | undefined> {
    if (this.#ending && outcome !== 'passed') return undefined;
    return this.#ending ??= this.#judgeAndDelete(outcome, keep);
  }

  async #judgeAndDelete(outcome: Outcome, keep?: Keep): Promise<string | undefined> {
    this.#open.delete(this.id);
    try {
      if (outcome === 'excused') return undefined;
      const verdict = await this.verdict();
      if (verdict.passed && outcome === 'passed') return undefined;
      return [await explain(this.#connection, this.id, verdict), keep && await kept(keep)].filter(Boolean).join('\n\n');
    } finally {
      await this.#send('DELETE', '', { query: outcome === 'excused' ? { skipped: true } : {} });
    }
  }

  #refresh(info: api.SandboxInfo): void {
    this.credentials = info.credentials;
    this.seed = info.seed;
    if (this.#open.get(this.id) !== true) this.#open.set(this.id, info.scenarios.some((name) => name !== 'frozen'));
  }

  #send(method: 'GET' | 'DELETE', path: string, call?: Call): Promise<Buffer> {
    return this.#connection.send(method, this.#path + path, call);
  }

  #call<Name extends keyof Types>(reply: Name, method: Method, path: string, call?: Call): Promise<Types[Name]> {
    return this.#connection.call(reply, method, this.#path + path, call);
  }

  async #list<L extends List>(list: L, filter: FilterOf<L>, waiting?: ListQuery): Promise<ItemOf<L>[]> {
    const [filterName, itemName] = lists[list];
    const query = { limit: noLimit, ...toWire(filterName, checkFilter(filter)) as object, ...waiting };
    return await this.#connection.list(itemName, `${this.#path}/${list}`, query) as ItemOf<L>[];
  }

  #wait<L extends List>(list: L, count: number, waiting: Waiting<FilterOf<L>>): Promise<ItemOf<L>[]> {
    if (!Number.isInteger(count)) throw new MockmailError('the first argument is how many items to wait for');
    const { timeout = '3s', ...filter } = checkFilter(waiting);
    if ('min' in filter || 'wait' in filter) {
      throw new MockmailError('a wait takes its count as an argument and its time as "timeout", not "min" or "wait"');
    }
    return this.#list(list, filter as FilterOf<L>, { min: count, wait: durationText(timeout) });
  }

  async #details(messages: api.Message[]): Promise<api.MessageDetail[]> {
    const details = [];
    for (const { id } of messages) details.push(await this.message(id));
    return details;
  }
}
traceMethods(Sandbox.prototype);

// An error here would take the place of the test's own.
async function kept(keep: Keep): Promise<string> {
  try {
    return `To look at this sandbox: ${openCommand(await keep())}`;
  } catch (error) {
    return `mockmail has kept no snapshot: ${(error as Error).message}`;
  }
}
