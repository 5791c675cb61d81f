import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { defineConfig } from '@playwright/test';

const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium')).find(existsSync);

export default defineConfig({
  testDir: 'playwright',
  fullyParallel: true,
  workers: 2,
  use: {
    launchOptions: {
      // Without either, Playwright takes the browser of `npx playwright install chromium`.
      executablePath: process.env.CHROMIUM || onPath,
      // The tests need nothing beyond this machine.
      args: [
        '--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic',
        '--disable-gpu', '--no-first-run', '--no-proxy-server',
      ],
    },
  },
});
