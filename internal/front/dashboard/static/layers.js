// A sandbox's scenario as a pile of layers, and the one layer in which the forms keep what they make.
import { get, send } from './api.js';

export const formsName = 'dashboard forms';

export const sameLayer = (a, b) => a?.name === b?.name && a?.source === b?.source;

/** The layers that can be changed, the lowest first, and under them those inherited from the server. */
export async function readLayers() {
  const { layers, inherited = 0 } = await get('/scenario');
  return { inherited: layers.slice(0, inherited), layers: layers.slice(inherited) };
}

/** Puts layers in place of those that were read, and sends only the ones from the first difference up. */
export function putLayers(read, layers) {
  let same = 0;
  while (same < layers.length && sameLayer(layers[same], read.layers[same])) same++;
  return send('PUT', '/scenario', { layers: layers.slice(same) }, { keep: read.inherited.length + same });
}

const isForms = ({ name }) => name === formsName;

/** Lays a layer over all others but that of the forms, so that a form always has its effect. */
export const layOver = (layers, layer) => [...layers.filter((l) => !isForms(l)), layer, ...layers.filter(isForms)];

/** What the forms have made, as a scenario. */
export function madeIn({ layers }) {
  try {
    return JSON.parse(layers.findLast(isForms)?.source ?? '{}') ?? {};
  } catch {
    return null;
  }
}

/** A copy without the keys that say nothing. */
export function pruned(value) {
  if (value?.constructor !== Object) return value;
  const says = (v) => v != null && v !== '' && (typeof v !== 'object' || Object.keys(v).length > 0);
  return Object.fromEntries(Object.entries(value).map(([key, v]) => [key, pruned(v)]).filter(([, v]) => says(v)));
}

/** The value at a path of keys, where what is missing is made: objects on the way, and `last` at the end. */
export const reach = (root, keys, last) =>
  keys.reduce((parent, key, i) => (parent[key] ??= i === keys.length - 1 ? last : {}), root);

/** Has `change` alter what the forms have made, and puts the result in force. */
export async function changeMade(change) {
  const read = await readLayers();
  const made = madeIn(read);
  if (!made) throw new Error(`The layer “${formsName}” is not JSON. Take it off in the Scenario view first.`);
  await change(made);
  const source = JSON.stringify(pruned(made), null, 2);
  const others = read.layers.filter((layer) => !isForms(layer));
  await putLayers(read, source === '{}' ? others : [...others, { name: formsName, source }]);
}

/** A plain link would save a refusal as if it were the file. */
export async function downloadScenario(sandbox) {
  const href = URL.createObjectURL(new Blob([await get('/scenario.yaml')], { type: 'application/yaml' }));
  Object.assign(document.createElement('a'), { href, download: `mockmail-${sandbox}.yaml` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
