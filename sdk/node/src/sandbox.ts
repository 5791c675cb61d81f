/// <reference types="node" preserve="true" />
import { type Call, type Connection, type Method, pathOf } from './connection.js';
import { MockmailError } from './error.js';
import type { Types } from './generated/shapes.js';
import type * as api from './generated/types.js';
import { layersOf, type Scenario } from './scenario.js';
import { openCommand, readSnapshot, type Snapshot, writeSnapshot } from './snapshot.js';
import { traceMethods } from './trace.js';
import { type Duration, durationText, fromWire, toWire } from './wire.js';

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
  #ended = false;

  /** @internal */
  constructor(connection: Connection, addresses: api.Addresses, base: api.Layer[], info: api.SandboxInfo) {
    this.id = info.id;
    this.url = connection.url;
    this.addresses = addresses;
    this.credentials = info.credentials;
    this.seed = info.seed;
    this.#connection = connection;
    this.#base = base;
    this.#path = pathOf('v1', 'sandboxes', info.id);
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

  /** Goes back to the scenario's start. */
  async reset(): Promise<void> {
    this.#refresh(await this.#call('SandboxInfo', 'POST', '/reset'));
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
  async restore(snapshot: Snapshot, { only }: { only?: string } = {}): Promise<void> {
    const call = { query: { only }, bytes: await readSnapshot(snapshot), media: 'application/zip' };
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
    return this.#call('Verdict', 'GET', '/verdict');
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

  /** Deletes the sandbox, and throws if its scenario's expectations are not met. A fixture does this by itself. */
  async close(): Promise<void> {
    const report = await this.end('passed');
    if (report) throw new MockmailError(report);
  }

  /**
   * The end of every test, whatever its runner. It gives what the test's output needs: the unmet expectations, the
   * digest and the snapshot's file. So a report for a test that has passed means that it must fail.
   * @internal
   */
  async end(outcome: Outcome, keep?: Keep): Promise<string | undefined> {
    if (this.#ended) return undefined;
    this.#ended = true;
    try {
      if (outcome === 'excused') return undefined;
      const { passed, explanation } = await this.verdict();
      if (passed && outcome === 'passed') return undefined;
      const digest = (await this.digest()).trimEnd();
      return [explanation, digest, keep && await kept(keep)].filter(Boolean).join('\n\n');
    } finally {
      await this.#send('DELETE', '', { query: outcome === 'excused' ? { skipped: true } : {} });
    }
  }

  #refresh(info: api.SandboxInfo): void {
    this.credentials = info.credentials;
    this.seed = info.seed;
  }

  #send(method: Method, path: string, call?: Call): Promise<Buffer> {
    return this.#connection.send(method, this.#path + path, call);
  }

  async #call<Name extends keyof Types>(reply: Name, method: Method, path: string, call?: Call) {
    return fromWire(reply, await this.#connection.json(method, this.#path + path, call));
  }

  async #list<L extends List>(list: L, filter: FilterOf<L>, waiting?: object): Promise<ItemOf<L>[]> {
    const [filterName, itemName] = lists[list];
    const query = { limit: 2 ** 30, ...toWire(filterName, checked(filter)) as object, ...waiting };
    const { items } = await this.#connection.json('GET', `${this.#path}/${list}`, { query }) as { items: unknown[] };
    return items.map((item) => fromWire(itemName, item) as ItemOf<L>);
  }

  #wait<L extends List>(list: L, count: number, waiting: Waiting<FilterOf<L>>): Promise<ItemOf<L>[]> {
    if (!Number.isInteger(count)) throw new MockmailError('the first argument is how many items to wait for');
    const { timeout = '3s', ...filter } = checked(waiting);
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

// Anything else would be spread into no filter at all, and match every item.
function checked<Filter>(filter: Filter): Filter {
  if (Object.prototype.toString.call(filter) === '[object Object]') return filter;
  throw new MockmailError(`a filter is an object such as { vendor: 'qas' }, not ${String(filter)}`);
}
