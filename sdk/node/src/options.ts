// Checks what users pass in, since JavaScript would let a mistake change the meaning of a call in silence.
import { inspect } from 'node:util';
import { MockmailError } from './error.js';

/** @internal */
export function checkKeys(options: object, known: string[]): void {
  if (!isRecord(options)) throw new MockmailError(`the options are an object with ${known.join(', ')}`);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new MockmailError(`unknown option "${unknown}"; there are ${known.join(', ')}`);
}

/**
 * The server would ignore an empty text, and so match every item. A RegExp, an array or null would become a text that
 * matches none.
 * @internal
 */
export function checkFilter<Filter>(filter: Filter): Filter {
  if (!isRecord(filter)) {
    throw new MockmailError(`a filter is an object such as { vendor: 'qas' }, not ${inspect(filter)}`);
  }
  for (const [name, value] of Object.entries(filter)) {
    if (value === undefined || Number.isFinite(value) || (typeof value === 'string' && value !== '')) continue;
    throw new MockmailError(`the filter "${name}" takes a number or a text that is not empty, not ${inspect(value)}`);
  }
  return filter;
}

/** @internal */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}
