// What the fixture costs a test: the runner's wall time for N empty tests with it, less that for N without it.
// The server's start and end are in the difference too. Usage: npm run bench [N]
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { project, runNode, tools } from '../test/helpers.mjs';

const tests = Number(process.argv[2] ?? 1000);
const rounds = 5;
const runners = {
  vitest: { plain: 'vitest', args: [tools.vitest, 'run', '--reporter=dot'] },
  playwright: { plain: '@playwright/test', args: [tools.playwright, 'test', '--reporter=dot', '--workers=1'] },
};

function suite(module, fixtures) {
  const folder = project();
  writeFileSync(join(folder, 'empty.test.mjs'), `import { test } from '${module}';
for (let i = 0; i < ${tests}; i++) test('test ' + i, ({ ${fixtures} }) => {});
`);
  return folder;
}

async function msPerTest(folder, args) {
  const began = performance.now();
  const { code, stdout, stderr } = await runNode(folder, args);
  if (code !== 0 || !stdout.includes(`${tests} passed`)) throw new Error(stdout + stderr);
  return (performance.now() - began) / tests;
}

for (const [name, { plain, args }] of Object.entries(runners)) {
  const [bare, withFixture] = [suite(plain, ''), suite(`mockmail/${name}`, 'mockmail')];
  const costs = [];
  for (let round = 0; round < rounds; round++) {
    costs.push(await msPerTest(withFixture, args) - await msPerTest(bare, args));
  }
  const sorted = costs.sort((a, b) => a - b).map((cost) => cost.toFixed(2));
  const median = sorted[Math.floor(rounds / 2)];
  console.log(`${name}: ${median} ms a test (${sorted[0]} to ${sorted.at(-1)} in ${rounds} rounds of ${tests} tests)`);
}
