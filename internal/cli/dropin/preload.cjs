// Node ignores the proxy variables. This sends its connections for the vendors'
// hosts to mockmail, underneath fetch, https and every library built on them.
// TLS still checks the certificate against the vendor's name.
'use strict';
const net = require('node:net');
const { Duplex } = require('node:stream');
const tls = require('node:tls');

const hosts = new Set((process.env.MOCKMAIL_VENDOR_HOSTS || '').split(','));
const isVendor = (host) => typeof host === 'string' && hosts.has(host.toLowerCase().replace(/\.$/, ''));

if (process.env.MOCKMAIL_URL) {
  const url = new URL(process.env.MOCKMAIL_URL);
  const server = { host: url.hostname.replace(/^\[|\]$/g, ''), port: Number(url.port) || 80 };

  // Plain HTTP goes straight to the server, which knows the vendor by the Host header.
  const connect = net.Socket.prototype.connect;
  net.Socket.prototype.connect = function (...args) {
    const given = Array.isArray(args[0]) ? args[0] : args;
    if (isVendor(given[0]?.host)) given[0] = { ...given[0], ...server };
    else if (isVendor(given[1])) given.splice(0, 2, server.port, server.host);
    return connect.apply(this, args);
  };

  // TLS goes through a CONNECT tunnel, so that the one port is all that has to be reachable.
  const tunnel = (host) => {
    const socket = net.connect(server);
    socket.write(`CONNECT ${host}:443 HTTP/1.1\r\nHost: ${host}:443\r\n\r\n`);
    const inside = new Duplex({
      read: () => socket.resume(),
      write: (chunk, _, done) => socket.write(chunk, done),
      final: (done) => socket.end(done),
      destroy: (error, done) => { socket.destroy(); done(error); },
    });
    let answer = Buffer.alloc(0);
    socket.on('data', (chunk) => {
      if (answer) {
        answer = Buffer.concat([answer, chunk]);
        const end = answer.indexOf('\r\n\r\n');
        if (end < 0) return;
        [chunk, answer] = [answer.subarray(end + 4), null];
      }
      if (chunk.length > 0 && !inside.push(chunk)) socket.pause();
    });
    socket.on('end', () => inside.push(null)).on('error', (error) => inside.destroy(error));
    return { socket, inside };
  };

  const secureConnect = tls.connect;
  tls.connect = function (...args) {
    const options = { ...args.find((arg) => typeof arg === 'object') };
    if (typeof args[1] === 'string') options.host = args[1];
    if (options.socket || !isVendor(options.host)) return secureConnect.apply(this, args);
    const { socket, inside } = tunnel(options.host);
    const secure = secureConnect({ servername: options.host, ...options, socket: inside }, args.find((arg) => typeof arg === 'function'));
    // An idle keep-alive connection must not keep the process running.
    secure.ref = () => (socket.ref(), secure);
    secure.unref = () => (socket.unref(), secure);
    return secure;
  };
  require('node:module').syncBuiltinESMExports();
}
