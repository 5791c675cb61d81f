// mockmail's hook for Node. It sends connections for the vendors' hosts to mockmail, underneath
// fetch, https and every library built on them. TLS still checks the certificate against the
// vendor's name. The Go package that writes steering.tsv describes it.
'use strict';
const childProcess = require('node:child_process');
const dns = require('node:dns');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');
const workerThreads = require('node:worker_threads');

const [, folderInHex = ''] = /mockmail-client-([0-9a-f]+)/.exec(process.env.NODE_OPTIONS) ?? [];
const folder = process.env.MOCKMAIL_CLIENT_DIR || Buffer.from(folderInHex, 'hex').toString() || __dirname;

function readRows([first, ...others]) {
  try {
    return fs.readFileSync(path.join(first, 'steering.tsv'), 'utf8').split('\n').map((line) => line.split('\t'));
  } catch (error) {
    if (others.length === 0) throw error;
    return readRows(others);
  }
}

const rows = readRows([path.join(folder, 'private'), folder, __dirname]);
const table = (kind) => rows.filter((row) => row[0] === kind).map((row) => row.slice(1));
const markers = new Map(table('host').flatMap(([name, marker]) => [[name, marker], [marker, marker]]));
const routes = new Map(table('route').map(([from, host, port]) => [from, { host, port: Number(port) }]));
const nowhere = { host: '127.0.0.1', port: 0 };
const [relay] = table('relay').flat();
const [notice] = table('notice').flat();
const [permission] = table('permission').flat();
const variables = table('variable').map(([name, ours, theirs]) => [name, ours || process.env.MOCKMAIL_URL, theirs])
  .filter(([, ours]) => ours);
const preload = table('hook').find(([name]) => name === 'NODE_OPTIONS')[1];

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
    if (notice && (byOptions || byPosition)) process.stderr.write(`${notice}\n`);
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
  for (const [name, ours, theirs] of variables) {
    if (process.env[name] !== ours && (!relay || process.env[name] !== relay)) continue;
    if (theirs) process.env[name] = theirs;
    else delete process.env[name];
  }
}

const permissionFlag = /(^|\s)--(experimental-)?permission(\s|$)/;

// The NODE_OPTIONS that let a child or a worker read the hook, if they or its flags turn the permission model on.
// Its arguments may allow that already, as when it inherits this process's, and Node 20 aborts if it gets a path twice.
function withPermission(options, flags, args = flags) {
  const restricted = permission && permissionFlag.test([options, ...flags].join(' '));
  const lacking = restricted && !options.includes(permission) && !args.includes(`--allow-fs-read=${folder}`);
  return lacking ? `${options} ${permission}` : options;
}

// Next.js parses NODE_OPTIONS for its children, and of two --require keeps the last, which must be the user's.
// The flags that let this process read the hook would stop a child that has no permission flag.
function tidyOptions() {
  let options = process.env.NODE_OPTIONS ?? '';
  if (options.indexOf(preload) > 0) options = `${preload} ${options.replace(preload, '').trim()}`;
  if (permission && !permissionFlag.test(options)) options = options.replace(` ${permission}`, '');
  if (options) process.env.NODE_OPTIONS = options;
}

// The flags before the script, if the command is Node.
function nodeFlags([program, ...args]) {
  if (!/(^|[\\/])node(\.exe)?$/.test(program)) return [];
  return args.slice(0, [...args, ''].findIndex((arg) => !String(arg).startsWith('-')));
}

// The environment for a child, with all that the program or this hook has taken out of mockmail's.
function forChild(given, args) {
  const env = {};
  for (const name in given) env[name] = given[name]; // Node passes inherited properties on too
  if (!env.MOCKMAIL_URL) return env; // it was made from scratch
  if ((env.MOCKMAIL_CLIENT_DIR ?? folder) !== folder) return env; // it belongs to another run
  for (const [name, ours, theirs] of variables) {
    if ((env[name] ?? '') === theirs) env[name] = ours;
  }
  for (const [name, ours, separator] of table('hook')) {
    const own = String(env[name] ?? '');
    if (!own.includes(ours) && !own.startsWith('-T')) env[name] = own ? ours + separator + own : ours;
  }
  const line = args.join(' ');
  env.NODE_OPTIONS = withPermission(env.NODE_OPTIONS, nodeFlags(args), args);
  for (const [name, dir] of table('wrappers')) {
    const needed = line.includes(name) || env.MOCKMAIL_WRAPPED?.includes(name)
      || (name === 'NODE_OPTIONS' && permissionFlag.test(line));
    if (needed && env.PATH) env.PATH = [dir, ...env.PATH.split(':').filter((entry) => entry !== dir)].join(':');
  }
  return env;
}

function steerChildren() {
  wrap(childProcess.ChildProcess.prototype, 'spawn', (spawn, child, [options]) => {
    const env = Object.fromEntries((options.envPairs ?? []).map((pair) => pair.split(/=(.*)/s, 2)));
    options.envPairs = Object.entries(forChild(env, options.args ?? [])).map(([name, value]) => `${name}=${value}`);
    return spawn.call(child, options);
  });
  for (const name of ['spawnSync', 'execSync', 'execFileSync']) {
    wrap(childProcess, name, (spawn, self, [command, ...rest]) => {
      const args = rest.filter(Array.isArray);
      const options = rest.find((arg) => arg && !Array.isArray(arg));
      const env = forChild(options?.env ?? process.env, [command, ...args.flat()]);
      return spawn.call(self, command, ...args, { ...options, env });
    });
  }
  // A worker thread that is given an environment takes its options from there.
  workerThreads.Worker = new Proxy(workerThreads.Worker, {
    construct(Worker, [file, options], subclass) {
      if (!options?.env || typeof options.env !== 'object') return Reflect.construct(Worker, [file, options], subclass);
      const own = String(options.env.NODE_OPTIONS ?? '');
      const hooked = own.includes(preload) ? own : `${preload} ${own}`.trim();
      const flags = Array.isArray(options.execArgv) ? options.execArgv : process.execArgv;
      const NODE_OPTIONS = withPermission(hooked, flags);
      return Reflect.construct(Worker, [file, { ...options, env: { ...options.env, NODE_OPTIONS } }], subclass);
    },
  });
}

steerSockets();
steerNames();
hideProxy();
tidyOptions();
steerChildren();
require('node:module').syncBuiltinESMExports();
