// Loads mockmail's hook for Node. If that fails, the program starts without it, and the run is told.
// Every version of Node must be able to parse this file.
'use strict';

function report(cause) {
  var fs = require('fs');
  var line = 'Node ' + process.version + ' started without its hook: ' + String(cause).split('\n')[0] + '\n';
  try {
    var file = fs.openSync(process.env.MOCKMAIL_CLIENT_DIR + '/private/not-loaded',
      fs.constants.O_WRONLY | fs.constants.O_APPEND);
    fs.writeSync(file, line);
    fs.closeSync(file);
  } catch (unwritable) {
    process.stderr.write('mockmail: ' + line);
  }
}

try {
  require('./hook.cjs');
} catch (cause) {
  report(cause);
}
