// mockmail's hook for Node. It sends connections for the vendors' hosts to mockmail, underneath
// fetch, https and every library built on them. TLS still checks the certificate against the
// vendor's name. The Go package that writes steering.tsv describes it.
'use strict';
const childProcess = require('node:child_process');
const dns = require('node:dns');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');

const rows = fs.readFileSync(path.join(__dirname, 'steering.tsv'), 'utf8').split('\n').map((line) => line.split('\t'));
const table = (kind) => rows.filter((row) => row[0] === kind).map((row) => row.slice(1));
const markers = new Map(table('host').flatMap(([name, marker]) => [[name, marker], [marker, marker]]));
const routes = new Map(table('route').map(([from, host, port]) => [from, { host, port: Number(port) }]));
const nowhere = { host: '127.0.0.1', port: 0 };

const markerOf = (host) => typeof host === 'string' && markers.get(host.toLowerCase().replace(/\.$/, ''));
const targetOf = (host, port) => markerOf(host) && (routes.get(`${markerOf(host)}:${port}`) ?? nowhere);

// A proxy keeps the function's own properties, such as its form for util.promisify.
function wrap(owner, name, apply) {
  owner[name] = new Proxy(owner[name], { apply });
}

function steerSockets() {
  wrap(net.Socket.prototype, 'connect', (connect, socket, args) => {
    const given = Array.isArray(args[0]) ? args[0] : args; // net.connect passes its arguments as one array
    const byOptions = targetOf(given[0]?.host, given[0]?.port);
    const byPosition = targetOf(given[1], given[0]);
    if (byOptions) given[0] = { ...given[0], ...byOptions };
    else if (byPosition) given.splice(0, 2, byPosition.port, byPosition.host);
    return connect.apply(socket, args);
  });
}

// Some clients, such as nodemailer, look the name up themselves and then connect to the address.
function steerNames() {
  for (const module of [dns, dns.promises]) {
    wrap(module, 'lookup', (lookup, self, [host, ...rest]) => lookup.call(self, markerOf(host) || host, ...rest));
    for (const owner of [module, module.Resolver.prototype]) {
      for (const name of ['resolve', 'resolve4', 'resolve6']) {
        wrap(owner, name, (resolve, self, args) => {
          const [host, option] = args;
          const type = { resolve4: 'A', resolve6: 'AAAA' }[name] ?? (typeof option === 'string' ? option : 'A');
          if (!markerOf(host) || (type !== 'A' && type !== 'AAAA')) return resolve.apply(self, args);
          const address = markerOf(host);
          const records = type === 'AAAA' ? [] : [option?.ttl ? { address, ttl: 60 } : address];
          return module === dns ? process.nextTick(args.at(-1), null, records) : Promise.resolve(records);
        });
      }
    }
  }
}

// Node's code sees the proxy variables as they were without mockmail. Its children get mockmail's.
function hideProxy() {
  const variables = table('variable');
  const relay = table('relay')[0]?.[0];
  for (const [name, ours, theirs] of variables) {
    if (process.env[name] !== ours && (!relay || process.env[name] !== relay)) continue;
    if (theirs) process.env[name] = theirs;
    else delete process.env[name];
  }
  const forChild = (env) => {
    if (!env.MOCKMAIL_URL) return env; // it was made from scratch
    const hidden = variables.filter(([name, , theirs]) => (env[name] ?? '') === theirs);
    return { ...env, ...Object.fromEntries(hidden.map(([name, ours]) => [name, ours])) };
  };
  wrap(childProcess.ChildProcess.prototype, 'spawn', (spawn, child, [options]) => {
    const env = Object.fromEntries((options.envPairs ?? []).map((pair) => pair.split(/=(.*)/s, 2)));
    options.envPairs = Object.entries(forChild(env)).map(([name, value]) => `${name}=${value}`);
    return spawn.call(child, options);
  });
  for (const name of ['spawnSync', 'execSync', 'execFileSync']) {
    wrap(childProcess, name, (spawn, self, [command, ...rest]) => {
      const options = rest.find((arg) => arg && !Array.isArray(arg));
      const withEnv = { ...options, env: forChild(options?.env ?? process.env) };
      return spawn.call(self, command, ...rest.filter(Array.isArray), withEnv);
    });
  }
}

steerSockets();
steerNames();
hideProxy();
require('node:module').syncBuiltinESMExports();
