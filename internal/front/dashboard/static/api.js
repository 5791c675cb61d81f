// The control API, and the page's own addresses: #/SANDBOX/VIEW/ITEM?PARAMETERS.

const query = (params) => {
  const text = new URLSearchParams(Object.entries(params ?? {}).filter(([, value]) => value)).toString();
  return text && `?${text}`;
};

export function route() {
  const [path, search] = location.hash.slice(2).split('?');
  const [sandbox, view, item] = path.split('/').map((part) => {
    try {
      return decodeURIComponent(part);
    } catch {
      return part;
    }
  });
  return { sandbox: sandbox || 'default', view, item, params: Object.fromEntries(new URLSearchParams(search)) };
}

export const link = (view, item, params, sandbox = route().sandbox) =>
  `#/${[sandbox, view, item].filter(Boolean).map(encodeURIComponent).join('/')}${query(params)}`;

/** The server's base URL, with the prefix of any reverse proxy. */
export const base = location.origin + location.pathname.replace(/\/_mockmail\/.*$/, '');

/** A path that starts with a slash is the sandbox's. Any other is the server's. */
export const url = (path, params) =>
  (path.startsWith('/') || path === '' ? `v1/sandboxes/${encodeURIComponent(route().sandbox)}` : 'v1/') + path + query(params);

/** Its error has the problem's status and errors. */
export async function request(method, path, body, params) {
  // The origin is spelt out, since fetch refuses a base URL that has a token in it.
  const reply = await fetch(location.origin + location.pathname + url(path, params), {
    method, body: body?.constructor === Object ? JSON.stringify(body) : body,
  });
  if (reply.ok) return reply;
  const { detail, errors } = await contentOf(reply);
  throw Object.assign(new Error(detail ?? reply.statusText), { status: reply.status, errors });
}

const contentOf = (reply) => (reply.headers.get('Content-Type')?.includes('json') ? reply.json() : reply.text());

export const send = async (...call) => contentOf(await request(...call));

export const get = (path, params) => send('GET', path, undefined, params);
