import { spawn } from 'node:child_process';
import { Socket } from 'node:net';
import * as timers from 'node:timers';
import { findBinary } from './binary.js';
import { MockmailError } from './error.js';
import type { Addresses } from './generated/types.js';

// Taken now, before a test can fake them.
const { setTimeout, clearTimeout } = timers;
const startSeconds = 30;
const freePorts = ['--http-port=0', '--https-port=0', '--sftp-port=0', '--smtp-port=0'];

export interface Child {
  addresses: Addresses;
  stop: () => Promise<void>;
}

/** Starts a server that ends when its stdin closes, which happens however this process or thread ends. */
export async function startChild(args: string[]): Promise<Child> {
  const binary = findBinary();
  const child = spawn(binary, ['serve', '--attached', ...freePorts, ...args], {
    env: process.env, // Jest and worker threads have one of their own
    detached: true, // Ctrl-C must leave the server there for the tests' teardown
    windowsHide: true,
  });
  const handles = [child, ...child.stdio.filter((pipe) => pipe instanceof Socket)];
  const closed = new Promise((resolve) => child.on('close', resolve));
  let stdout = '';
  let stderr = '';
  let timer: NodeJS.Timeout | undefined;

  const addresses = await new Promise<Addresses>((resolve, reject) => {
    const fail = (reason: string) => {
      reject(new MockmailError(`${binary} did not start: ${reason}`));
    };
    timer = setTimeout(fail, startSeconds * 1000, `it gave no addresses within ${String(startSeconds)} s`);
    child.on('error', (error) => {
      fail(error.message);
    });
    child.on('close', (code, signal) => {
      fail(stderr.trim() || `it ended with ${signal ?? `exit code ${String(code)}`}`);
    });
    child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr += text));
    child.stdout.setEncoding('utf8').on('data', (text: string) => {
      stdout += text;
      if (!stdout.includes('\n')) return;
      const parsed = parseAddresses(stdout);
      if (parsed) resolve(parsed);
      else fail(`in place of its addresses, it printed ${JSON.stringify(stdout.slice(0, 200))}`);
    });
  }).catch((error: unknown) => {
    if (child.pid !== undefined) child.kill('SIGKILL');
    throw error;
  }).finally(() => {
    clearTimeout(timer);
  });

  // From here on it only speaks of its own trouble.
  if (stderr) process.stderr.write(stderr);
  child.stderr.removeAllListeners('data').on('data', (text: string) => process.stderr.write(text));
  for (const handle of handles) handle.unref();
  return {
    addresses,
    async stop() {
      for (const handle of handles) handle.ref();
      child.stdin.destroy();
      await closed;
    },
  };
}

function parseAddresses(line: string): Addresses | undefined {
  try {
    const addresses = JSON.parse(line) as Addresses;
    return URL.canParse(addresses.http) ? addresses : undefined;
  } catch {
    return undefined;
  }
}
