// Snapshots as files.
import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isUint8Array } from 'node:util/types';
import { MockmailError } from './error.js';

/** A snapshot's bytes, or the path or file URL of one. */
export type Snapshot = Uint8Array | string | URL;

/** @internal */
export async function readSnapshot(snapshot: Snapshot): Promise<Uint8Array> {
  if (isUint8Array(snapshot)) return snapshot;
  try {
    return await readFile(pathOf(snapshot));
  } catch (cause) {
    throw new MockmailError(`cannot read the snapshot ${String(snapshot)}: ${(cause as Error).message}`, { cause });
  }
}

/**
 * Writes the file whole or not at all, and for its owner alone, since it holds mail and credentials.
 * @internal
 */
export async function writeSnapshot(file: string | URL, bytes: Uint8Array): Promise<void> {
  let draft;
  try {
    const path = pathOf(file);
    await mkdir(dirname(path), { recursive: true });
    draft = join(dirname(path), `.mockmail-${randomUUID()}`);
    await writeFile(draft, bytes, { flag: 'wx', mode: 0o600, flush: true });
    await rename(draft, path);
  } catch (cause) {
    if (draft) await rm(draft, { force: true }).catch(() => undefined);
    throw new MockmailError(`cannot write the snapshot ${String(file)}: ${(cause as Error).message}`, { cause });
  }
}

function pathOf(file: string | URL): string {
  return typeof file === 'string' ? file : fileURLToPath(file);
}

/**
 * The name of a test's file, which is the same in every run and has none of the test's own characters.
 * @internal
 */
export function fileNameFor(...identity: string[]): string {
  return `mockmail-${createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 16)}.zip`;
}

/** @internal */
export function openCommand(path: string): string {
  if (process.platform === 'win32') return `mockmail open "${path}"`;
  return `mockmail open ${/^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`}`;
}
