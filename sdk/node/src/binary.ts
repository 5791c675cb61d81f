import { MockmailError } from './error.js';

const platforms = ['linux-x64', 'linux-arm64', 'darwin-x64', 'darwin-arm64', 'win32-x64', 'win32-arm64'];

/** Finds the mockmail binary: the one in MOCKMAIL_BINARY, or else the one in this platform's package. */
export function findBinary(): string {
  if (process.env.MOCKMAIL_BINARY) return process.env.MOCKMAIL_BINARY;

  const platform = `${process.platform}-${process.arch}`;
  if (!platforms.includes(platform)) {
    throw new MockmailError(`mockmail has no package for ${platform}. Build it with Go, and set MOCKMAIL_BINARY.`);
  }
  try {
    return require.resolve(`mockmail-${platform}/bin/mockmail${process.platform === 'win32' ? '.exe' : ''}`);
  } catch (cause) {
    throw new MockmailError(
      `The package mockmail-${platform}, which has mockmail's binary, is not installed. It is an optional ` +
        'dependency, so --omit=optional leaves it out, and so does a node_modules from another system. ' +
        'Install it from your own files, as docs/install.md shows, or set MOCKMAIL_BINARY to the path of a binary. ' +
        'Do not ask a registry for that name: a package there is not ours.',
      { cause },
    );
  }
}
