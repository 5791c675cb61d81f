// An error that comes from a socket has a stack of Node's own frames. These give it the stack of the user's call.
import { MockmailError } from './error.js';

export function traced<This, Args extends unknown[], Result>(call: (this: This, ...args: Args) => Promise<Result>) {
  return async function wrapper(this: This, ...args: Args): Promise<Result> {
    const site = { stack: '' };
    Error.captureStackTrace(site, wrapper);
    try {
      return await call.apply(this, args);
    } catch (error) {
      if (error instanceof MockmailError) error.stack = String(error) + site.stack.replace(/^.*/, '');
      throw error;
    }
  };
}

/** Traces all methods of a class, which must be async. */
export function traceMethods(prototype: object): void {
  const methods = prototype as Record<string, () => Promise<unknown>>;
  for (const name of Object.getOwnPropertyNames(prototype)) {
    const method = methods[name];
    if (method && name !== 'constructor') methods[name] = traced(method);
  }
}
