// Translates between the control API's snake_case and camelCase. It goes by the schemas, so it never touches the keys
// of a free-form map such as headers. A key that it does not know stays as it is, for the server to refuse.
import { shapes, type Types } from './generated/shapes.js';

type Shape = keyof Types | 'duration' | { fields: Record<string, Shape> } | { values: Shape } | null;

/** Text such as `'90s'`, `'2h'` or `'30d'`, or a number of milliseconds. */
export type Duration = string | number;

const camel = (name: string) => name.replace(/(?<=.)_(.)/g, (_, letter: string) => letter.toUpperCase());
const same = (name: string) => name;

export function durationText(duration: Duration): string {
  return typeof duration === 'number' ? `${String(duration)}ms` : duration;
}

export function toWire<Name extends keyof Types>(name: Name, value: Types[Name]): unknown {
  return translate(name, value, camel, same);
}

export function fromWire<Name extends keyof Types>(name: Name, value: unknown): Types[Name] {
  return translate(name, value, same, camel) as Types[Name];
}

function translate(shape: Shape, value: unknown, from: typeof same, to: typeof same): unknown {
  if (shape === 'duration') return typeof value === 'number' ? durationText(value) : value;
  if (shape === null || typeof value !== 'object' || value === null) return value;
  if (typeof shape === 'string') return translate(shapes[shape], value, from, to);
  if (Array.isArray(value)) return value.map((item) => translate(shape, item, from, to));

  const entries = Object.entries(value);
  if ('values' in shape) {
    return Object.fromEntries(entries.map(([key, item]) => [key, translate(shape.values, item, from, to)]));
  }
  const known = new Map(Object.keys(shape.fields).map((name) => [from(name), name]));
  return Object.fromEntries(entries.map(([key, item]) => {
    const name = known.get(key);
    return name === undefined ? [key, item] : [to(name), translate(shape.fields[name] ?? null, item, from, to)];
  }));
}
