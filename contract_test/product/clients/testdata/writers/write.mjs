// Sends a mail for each row of a table, as mail_test.go describes it.
import { readFileSync } from 'node:fs';
import nodemailer from 'nodemailer';

const [host, port, table] = process.argv.slice(2);
const transport = nodemailer.createTransport({ host, port, ignoreTLS: true });
for (const row of readFileSync(table, 'utf8').trimEnd().split('\n')) {
  const [to, , textEncoding, structure, subject, text, html, filename] = row.replaceAll('|', '\n').split('\t');
  await transport.sendMail({
    from: 'sender@example.com', to, subject, text, textEncoding,
    html: structure === 'text' ? undefined : html,
    attachments: structure !== 'files' ? [] : [
      { cid: 'logo', contentType: 'image/gif', content: 'GIF89a' },
      { filename, content: Buffer.from([...Array(256).keys()]) },
    ],
  });
}
