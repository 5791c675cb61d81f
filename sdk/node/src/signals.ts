// Passes signals on to the binary once. Ctrl-C and many CI systems signal the whole process group, so the binary has
// those already, and it would take a copy for a second Ctrl-C, which stops it from saving.
import { type ChildProcess, spawn } from 'node:child_process';

const signals = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP'] as const;
// npm passes a group's signal on to this process too, a moment later.
const repeatMilliseconds = 500;

export function passSignalsTo(child: ChildProcess): void {
  if (process.platform === 'win32') {
    // The console tells the binary itself, and kill would end it before it has cleaned up.
    for (const signal of signals) process.on(signal, () => undefined);
    return;
  }
  let probe = new GroupProbe();
  child.on('close', () => {
    probe.stop();
  });
  for (const signal of signals) {
    let lastToGroup = -Infinity;
    process.on(signal, () => {
      const asked = probe;
      void asked.wasSignalled().then((toGroup) => {
        if (!toGroup) {
          if (performance.now() - lastToGroup > repeatMilliseconds) child.kill(signal);
          return;
        }
        lastToGroup = performance.now();
        if (probe === asked && child.exitCode === null && child.signalCode === null) probe = new GroupProbe();
      });
    });
  }
}

/** Node does not say to whom a signal was sent. An idle process in our group does: it dies of a signal to the group. */
class GroupProbe {
  readonly #cat = spawn('/bin/sh', ['-c', 'ulimit -c 0; exec cat'], { stdio: ['pipe', 'pipe', 'ignore'] });
  readonly #killed = new Promise<boolean>((resolve) => {
    this.#cat.on('error', () => {
      resolve(false);
    });
    this.#cat.on('exit', (_, signal) => {
      resolve(signal !== null);
    });
  });

  constructor() {
    this.#cat.stdin.on('error', () => undefined); // #killed says why it has gone
  }

  wasSignalled(): Promise<boolean> {
    const echoed = new Promise<boolean>((resolve) => this.#cat.stdout.once('data', () => {
      resolve(false);
    }));
    this.#cat.stdin.write('\n');
    return Promise.race([this.#killed, echoed]);
  }

  stop(): void {
    this.#cat.stdin.destroy();
  }
}
