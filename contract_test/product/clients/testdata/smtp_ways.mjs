import { readFileSync } from 'node:fs';
import nodemailer from 'nodemailer';

const [addr, way, ca] = process.argv.slice(2);
const [host, port] = addr.split(':');
await nodemailer.createTransport({
  host, port, secure: way === 'ssl', ignoreTLS: way === 'plain', tls: ca ? { ca: readFileSync(ca) } : {},
}).sendMail({ from: 'sender@example.com', to: '"a b"@example.org', subject: 'dots', text: '.btn{color:red}\n.\n..two\n' });
