// The process that exit.ts waits for. It reads the servers from stdin, and prints why they fail.
import { json } from 'node:stream/consumers';
import { Connection } from './connection.js';
import type { UnclosedServer } from './exit.js';
import { judgeRest } from './verdict.js';

async function main(): Promise<void> {
  for (const server of await json(process.stdin) as UnclosedServer[]) {
    const report = await judgeRest(new Connection(server.url, server.token), server);
    if (!report) continue;
    console.log(report);
    process.exitCode = 1;
  }
}

void main();
