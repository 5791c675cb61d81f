// Judges the servers that were never closed, when the process is about to exit with 0.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import type { Unjudged } from './verdict.js';

/** @internal */
export interface UnclosedServer extends Unjudged {
  url: string;
  token: string | undefined;
}

const unclosed = new Set<() => UnclosedServer>();

/**
 * Gives the function that takes this back.
 * @internal
 */
export function judgeAtExit(describe: () => UnclosedServer): () => void {
  if (unclosed.size === 0) process.on('exit', judge);
  unclosed.add(describe);
  return () => {
    unclosed.delete(describe);
    if (unclosed.size === 0) process.off('exit', judge);
  };
}

// An exit handler cannot wait for a reply, but it can wait for another process. That process has none of the user's
// loaders, so package.json has preferUnplugged, which keeps Yarn from leaving this package in a zip file.
function judge(code: number): void {
  if (code !== 0) return;
  const { status, stdout, stderr, error } = spawnSync(process.execPath, [join(__dirname, 'exit-judge.js')], {
    input: JSON.stringify([...unclosed].map((describe) => describe())),
    env: { ...process.env, NODE_OPTIONS: '' },
    encoding: 'utf8',
    timeout: 60_000,
    windowsHide: true,
  });
  if (status === 0) return;
  process.stderr.write(`mockmail: a server was left open at exit.\n${error?.message ?? stdout + stderr}\n`);
  process.exitCode = 1;
}
