import * as http from 'node:http';
import * as https from 'node:https';
import { MockmailError } from './error.js';
import type { Problem } from './generated/types.js';

export type Method = 'GET' | 'POST' | 'PUT' | 'DELETE';

export interface Call {
  query?: object;
  json?: unknown;
  bytes?: string | Uint8Array;
  /** The media type of `bytes`. */
  media?: string;
}

/** Joins the segments of a path, each of which stays one segment whatever it holds. */
export function pathOf(...segments: (string | number)[]): string {
  return segments.map((segment) => {
    if (['', '.', '..'].includes(String(segment))) throw new MockmailError(`"${String(segment)}" is no id or name`);
    return `/${encodeURIComponent(segment)}`;
  }).join('');
}

/**
 * Calls one server's control API. It has its own agent and no timer, so a mock of fetch, a proxy in the global agent
 * and fake timers all leave it alone. Idle connections do not keep the process alive.
 */
export class Connection {
  readonly url: string;
  readonly #request: typeof http.request;
  readonly #agent: http.Agent;
  readonly #headers: Record<string, string>;

  constructor(url: string, token: string | undefined) {
    const transport = new URL(url).protocol === 'https:' ? https : http;
    this.url = url.replace(/\/+$/, '');
    this.#request = transport.request;
    this.#agent = new transport.Agent({ keepAlive: true });
    this.#headers = token ? { Authorization: `Bearer ${token}` } : {};
  }

  async json(method: Method, path: string, call?: Call): Promise<unknown> {
    const text = (await this.send(method, path, call)).toString();
    try {
      return JSON.parse(text);
    } catch (cause) {
      throw new MockmailError(`${this.url} does not answer as mockmail does: ${text.slice(0, 200)}`, { cause });
    }
  }

  async send(method: Method, path: string, { query = {}, json, bytes, media }: Call = {}): Promise<Buffer> {
    const url = new URL(`${this.url}/_mockmail${path}`);
    for (const [name, value] of Object.entries(query)) {
      if (value !== undefined) url.searchParams.set(name, String(value));
    }
    const type = json === undefined ? media ?? 'application/octet-stream' : 'application/json';
    const options = { method, agent: this.#agent, headers: { ...this.#headers, 'Content-Type': type } };
    const [status, body] = await this.#exchange(url, options, json === undefined ? bytes : JSON.stringify(json));
    if (status < 200 || status > 299) throw new MockmailError(this.#explain(status, body.toString()), { status });
    return body;
  }

  close(): void {
    this.#agent.destroy();
  }

  #exchange(url: URL, options: http.RequestOptions, body: Call['bytes']): Promise<[number, Buffer]> {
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
          resolve([reply.statusCode ?? 0, Buffer.concat(chunks)]);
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
