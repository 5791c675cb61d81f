// Notes which worker has which server. The test copies this into several test files.
import { appendFileSync } from 'node:fs';
import { threadId } from 'node:worker_threads';
import { test } from 'mockmail/vitest';

const note = ({ mockmail }) => appendFileSync(process.env.NOTES, `${process.pid}/${threadId} ${mockmail.url}\n`);

test.concurrent('one', note);
test.extend({ own: 1 }).concurrent('another', note);
