import { chromium } from 'playwright-core';

const browser = await chromium.launch({
  executablePath: '/usr/bin/chromium',
  // The manual's recipe:
  args: [
    '--no-proxy-server',
    `--host-resolver-rules=${process.env.MOCKMAIL_RESOLVER_RULES}`,
    `--ignore-certificate-errors-spki-list=${process.env.MOCKMAIL_CA_SPKI}`,
  ],
});
const page = await browser.newPage();
await page.goto(process.argv[2]);
console.log(await page.textContent('body'));
await browser.close();
