#!/usr/bin/env node
// The command `mockmail`: Node cannot replace itself with the binary, so it stands in for it.
import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { findBinary } from './binary.js';
import { passSignalsTo } from './signals.js';

function run(binary: string): void {
  const child = spawn(binary, process.argv.slice(2), { stdio: 'inherit' });
  passSignalsTo(child);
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
