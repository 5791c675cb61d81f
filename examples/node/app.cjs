// A sign-up form. It checks the address with QAS, and sends a link to confirm it with Surenotify.
const { createHmac, randomUUID, timingSafeEqual } = require('node:crypto');
const { once } = require('node:events');
const { createServer } = require('node:http');
const { json, text } = require('node:stream/consumers');
const { setTimeout } = require('node:timers/promises');

const form = '<form method="post"><label>E-mail <input name="email"></label> <button>Sign up</button></form>';

// After a 503 nothing has been sent, so it is safe to try again. After a lost reply it is not.
async function call(url, options) {
  for (let attempt = 1; ; attempt++) {
    const reply = await fetch(url, { ...options, signal: AbortSignal.timeout(4000) });
    const body = await reply.text();
    if (reply.ok) return JSON.parse(body);
    if (reply.status !== 503 || attempt === 3) throw new Error(`the vendor answered ${reply.status}: ${body}`);
    await setTimeout(50 * attempt);
  }
}

async function startApp({ qasUrl, qasKey, surenotifyUrl, surenotifyKey }) {
  const unconfirmed = new Set();
  const suppressed = new Set();

  async function signUp(address) {
    if (suppressed.has(address)) return [422, 'Mail to this address has bounced.'];
    const { result } = await call(`${qasUrl}/v2/validity/${encodeURIComponent(address)}?timeout=3&key=${qasKey}`);
    if (result !== 'verified' && result !== 'unknown') return [422, 'Please check the address.'];

    const token = randomUUID();
    unconfirmed.add(token);
    const { success, failure } = await call(`${surenotifyUrl}/v1/messages`, {
      method: 'POST',
      headers: { 'x-api-key': surenotifyKey, 'Content-Type': 'application/json' },
      body: JSON.stringify({
        subject: 'Welcome',
        fromAddress: 'shop@example.com',
        content: `<a href="${url}/confirm?token=${token}">Confirm your address</a>`,
        recipients: [{ address }],
      }),
    });
    if (success.length === 0) throw new Error(`Surenotify refused the address: ${JSON.stringify(failure)}`);
    return [200, 'Check your inbox.'];
  }

  function onWebhook({ event, mail, bounce }, signature = '') {
    const wanted = createHmac('sha256', surenotifyKey).update(mail.id + event).digest();
    const given = Buffer.from(signature, 'hex');
    if (given.length !== wanted.length || !timingSafeEqual(given, wanted)) return [401, 'Wrong signature.'];
    if (event === 'bounce' && bounce.type === '1') suppressed.add(mail.to); // 1 is a permanent bounce
    return [200, 'Thanks.'];
  }

  async function route(request) {
    const { pathname, searchParams } = new URL(request.url, url);
    switch (`${request.method} ${pathname}`) {
      case 'GET /':
        return [200, form];
      case 'POST /':
        return signUp(new URLSearchParams(await text(request)).get('email'));
      case 'GET /confirm':
        return unconfirmed.delete(searchParams.get('token')) ? [200, 'You are signed up.'] : [404, 'Unknown link.'];
      case 'POST /webhook':
        return onWebhook(await json(request), request.headers['x-surenotify-signature']);
      default:
        return [404, 'Not found.'];
    }
  }

  const server = createServer(async (request, response) => {
    const [status, page] = await route(request).catch((error) => {
      console.error(error);
      return [500, 'Please try again later.'];
    });
    response.writeHead(status, { 'Content-Type': 'text/html; charset=utf-8' }).end(page);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  return { url, suppressed, close: () => server.close().closeAllConnections() };
}

module.exports = { startApp };
