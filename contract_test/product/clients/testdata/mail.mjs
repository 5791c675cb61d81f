import { readFileSync } from 'node:fs';
import nodemailer from 'nodemailer';

const [host, port, ca] = process.argv.slice(2);
await nodemailer.createTransport({
  host, port, requireTLS: true, tls: { ca: readFileSync(ca) }, authMethod: 'LOGIN', auth: { user: 'sender@example.com', pass: 'test' },
}).sendMail({
  from: 'sender@example.com', to: '用戶@example.org', subject: 'Grüße', text: '你好',
  attachments: [{ filename: 'Rechnung März.pdf', content: '%PDF' }],
});
