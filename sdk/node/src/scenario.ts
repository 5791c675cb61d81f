import { readFile } from 'node:fs/promises';
import type { Connection } from './connection.js';
import { MockmailError } from './error.js';
import type { Layer, ScenarioInput } from './generated/types.js';
import { toWire } from './wire.js';

/**
 * A scenario: written as an object, the name of a shipped one, a file, YAML text, or several of these as layers, of
 * which later ones lie over earlier ones. Layers are no bare array, since Playwright reads one as a fixture's options.
 */
export type Scenario = ScenarioInput | string | { file: string | URL } | { yaml: string } | { layers: Scenario[] };

/** Turns a scenario into the texts that the server takes. */
export async function layersOf(scenario: Scenario | undefined, connection: Connection): Promise<Layer[]> {
  if (scenario === undefined) return [];
  if (typeof scenario === 'string') return [await shipped(scenario, connection)];
  if (Object.prototype.toString.call(scenario) !== '[object Object]') {
    throw new MockmailError('a scenario is an object, a shipped name, { file }, { yaml } or { layers: […] }');
  }
  const form = ['file', 'yaml', 'layers'].find((key) => key in scenario);
  if (form && Object.keys(scenario).length > 1) {
    throw new MockmailError(`a scenario with "${form}" has no other key; combine several with { layers: […] }`);
  }

  if ('file' in scenario) return [{ name: String(scenario.file), source: await read(scenario.file) }];
  if ('yaml' in scenario) return [{ name: 'yaml', source: scenario.yaml }];
  if ('layers' in scenario) {
    if (!Array.isArray(scenario.layers)) throw new MockmailError('"layers" must be an array');
    return (await Promise.all(scenario.layers.map((layer) => layersOf(layer, connection)))).flat();
  }
  return [{ name: 'object', source: JSON.stringify(toWire('ScenarioInput', scenario), null, 2) }];
}

async function shipped(name: string, connection: Connection): Promise<Layer> {
  const items = await connection.list('ShippedScenario', '/v1/scenarios');
  const found = items.find((item) => item.name === name);
  if (found) return { name, source: found.source };
  throw new MockmailError(
    `no shipped scenario is called ${JSON.stringify(name)}; there are ${items.map((item) => item.name).join(', ')}. ` +
      'Give a file as { file }, and text as { yaml }.',
  );
}

async function read(file: string | URL): Promise<string> {
  try {
    const bytes = await readFile(file);
    // PowerShell writes UTF-16, with a byte-order mark.
    const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new MockmailError(`cannot read the scenario ${String(file)}: ${(cause as Error).message}`, { cause });
  }
}
