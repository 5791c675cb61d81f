import * as http from 'node:http';
import * as https from 'node:https';
import { MockmailError } from './error.js';
import { required, type Types } from './generated/shapes.js';
import type { Problem } from './generated/types.js';
import { isRecord } from './options.js';
import { fromWire } from './wire.js';

export type Method = 'GET' | 'POST' | 'PUT' | 'DELETE';

export interface Call {
  query?: object;
  json?: unknown;
  bytes?: string | Uint8Array;
  /** The media type of `bytes`. */
  media?: string;
}

interface Reply {
  status: number;
  media: string;
  body: Buffer;
}

/** A list's filters, with the keys that page it or make it wait. */
export interface ListQuery {
  limit?: number;
  offset?: number;
  min?: number;
  wait?: string;
}

/** A limit that no list reaches. */
export const noLimit = 2 ** 30;

/** Joins the segments of a path, each of which stays one segment whatever it holds. */
export function pathOf(...segments: (string | number)[]): string {
  return segments.map((segment) => {
    if (['', '.', '..'].includes(String(segment))) throw new MockmailError(`"${String(segment)}" is no id or name`);
    return `/${encodeURIComponent(segment)}`;
  }).join('');
}

/**
 * Calls one server's control API. It has its own agent and no timer, so a mock of fetch, a proxy in the global agent
 * and fake timers all leave it alone. Idle connections do not keep the process alive. A reply that mockmail would not
 * give is an error, since a test could take it for an empty result.
 */
export class Connection {
  readonly url: string;
  readonly token: string | undefined;
  readonly #request: typeof http.request;
  readonly #agent: http.Agent;
  readonly #headers: Record<string, string>;

  constructor(url: string, token: string | undefined) {
    const transport = new URL(url).protocol === 'https:' ? https : http;
    this.url = url.replace(/\/+$/, '');
    this.token = token;
    this.#request = transport.request;
    this.#agent = new transport.Agent({ keepAlive: true });
    this.#headers = token ? { Authorization: `Bearer ${token}` } : {};
  }

  /** Makes a call whose reply has the named schema. */
  async call<Name extends keyof Types>(name: Name, method: Method, path: string, call?: Call): Promise<Types[Name]> {
    return this.#decode(name, await this.json(method, path, call));
  }

  /** Gives a list's items, and refuses one that is cut. Unless it waits, that includes one emptied by retention. */
  async list<Name extends keyof Types>(name: Name, path: string, query: ListQuery = {}): Promise<Types[Name][]> {
    const { limit = Infinity, offset = 0, min = 0, wait } = query;
    const page = await this.json('GET', path, { query });
    const { items, total, dropped } = isRecord(page) ? page : {} as Record<string, unknown>;
    if (
      !Array.isArray(items) || typeof total !== 'number' || typeof dropped !== 'number' || total < min ||
      items.length !== Math.min(Math.max(total - offset, 0), limit)
    ) {
      throw this.strangeReply(JSON.stringify(page));
    }
    if (total === 0 && dropped > 0 && wait === undefined) {
      throw new MockmailError(
        `no items match, but retention has dropped ${String(dropped)} that might have: ` +
          'raise --max-messages or --max-journal',
      );
    }
    return items.map((item) => this.#decode(name, item));
  }

  /** Gives a file, or the empty reply to a DELETE. */
  async send(method: 'GET' | 'DELETE', path: string, call?: Call): Promise<Buffer> {
    const { media, body } = await this.#fetch(method, path, call);
    // No file comes with these types, not even an attachment that is HTML or JSON.
    const strange = method === 'DELETE' ? body.length > 0 : /^(text\/html|application\/json)/i.test(media);
    if (strange) throw this.strangeReply(body.toString());
    return body;
  }

  strangeReply(text: string): MockmailError {
    return new MockmailError(`${this.url} does not answer as mockmail does: ${text.slice(0, 200)}`);
  }

  close(): void {
    this.#agent.destroy();
  }

  #decode<Name extends keyof Types>(name: Name, reply: unknown): Types[Name] {
    if (isRecord(reply) && (required[name] ?? []).every((field) => field in reply)) return fromWire(name, reply);
    throw this.strangeReply(JSON.stringify(reply));
  }

  async json(method: Method, path: string, call?: Call): Promise<unknown> {
    const text = (await this.#fetch(method, path, call)).body.toString();
    try {
      return JSON.parse(text);
    } catch {
      throw this.strangeReply(text);
    }
  }

  async #fetch(method: Method, path: string, { query = {}, json, bytes, media }: Call = {}): Promise<Reply> {
    const url = new URL(`${this.url}/_mockmail${path}`);
    for (const [name, value] of Object.entries(query)) {
      if (value !== undefined) url.searchParams.set(name, String(value));
    }
    const type = json === undefined ? media ?? 'application/octet-stream' : 'application/json';
    const options = { method, agent: this.#agent, headers: { ...this.#headers, 'Content-Type': type } };
    const reply = await this.#exchange(url, options, json === undefined ? bytes : JSON.stringify(json));
    const { status, body } = reply;
    if (status < 200 || status > 299) throw new MockmailError(this.#explain(status, body.toString()), { status });
    return reply;
  }

  #exchange(url: URL, options: http.RequestOptions, body: Call['bytes']): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const fail = (cause: NodeJS.ErrnoException) => {
        // Where a name has several addresses, Node's error has only a code.
        const reason = cause.message || String(cause.code);
        reject(new MockmailError(`cannot reach mockmail at ${this.url}: ${reason}`, { cause }));
      };
      const request = this.#request(url, options, (reply) => {
        const chunks: Buffer[] = [];
        reply.on('data', (chunk: Buffer) => chunks.push(chunk));
        reply.on('error', fail);
        reply.on('end', () => {
          const media = reply.headers['content-type'] ?? '';
          resolve({ status: reply.statusCode ?? 0, media, body: Buffer.concat(chunks) });
        });
      });
      request.on('error', (error: NodeJS.ErrnoException) => {
        // The server has closed an idle connection while this process stood still, such as at a breakpoint.
        const stale = request.reusedSocket && (error.code === 'ECONNRESET' || error.code === 'EPIPE');
        if (stale) resolve(this.#exchange(url, options, body));
        else fail(error);
      });
      request.end(body);
    });
  }

  #explain(status: number, body: string): string {
    try {
      const { explanation, detail } = JSON.parse(body) as Partial<Problem>;
      const words = explanation ?? detail;
      if (words) return words;
    } catch {
      // It is not mockmail that answered, but a proxy, say.
    }
    return `${this.url} answered ${String(status)}: ${body.slice(0, 200)}`;
  }
}
