#!/usr/bin/env node
// The command `mockmail`: Node cannot replace itself with the binary, so it stands in for it.
import { spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { constants } from 'node:os';
import { findBinary } from './binary.js';

function hasTerminal(): boolean {
  if (process.platform === 'win32') return true;
  try {
    closeSync(openSync('/dev/tty', 'r'));
    return true;
  } catch {
    return false;
  }
}

function run(binary: string): void {
  const child = spawn(binary, process.argv.slice(2), { stdio: 'inherit' });
  // A terminal sends Ctrl-C to the binary too, and a second one would tell it to stop at once.
  const fromKeyboard = hasTerminal() ? ['SIGINT', 'SIGQUIT'] : [];
  for (const signal of ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      if (!fromKeyboard.includes(signal)) child.kill(signal);
    });
  }
  child.on('error', (error) => {
    fail(`cannot run ${binary}: ${error.message}`);
  });
  child.on('exit', (code, signal) => {
    process.exitCode = signal ? 128 + constants.signals[signal] : (code ?? 1);
  });
}

function fail(message: string): void {
  console.error(`mockmail: ${message}`);
  process.exitCode = 1;
}

try {
  run(findBinary());
} catch (error) {
  fail((error as Error).message);
}
