# Sends a mail for each row of a table, as mail_test.go describes it.
require 'mail'

host, port, table = ARGV
File.readlines(table, chomp: true, encoding: 'utf-8').each do |row|
  to, charset, encoding, structure, subject, text, html, name = row.tr('|', "\n").split("\t")
  fill = lambda do |part, type, content|
    part.body = content.encode(charset).b
    part.content_type = "#{type}; charset=#{charset}"
    part.charset = charset
    part.transport_encoding = encoding
    part
  end
  mail = Mail.new(from: 'sender@example.com', to: to, subject: subject)
  if structure == 'text'
    fill.call(mail, 'text/plain', text)
  else
    bodies = structure == 'files' ? Mail::Part.new(content_type: 'multipart/alternative') : mail
    bodies.text_part = fill.call(Mail::Part.new, 'text/plain', text)
    bodies.html_part = fill.call(Mail::Part.new, 'text/html', html)
  end
  if structure == 'files'
    mail.add_part(bodies)
    mail.attachments['logo.gif'] = { content: 'GIF89a', content_id: '<logo>' }
    mail.attachments[name] = (0..255).to_a.pack('C*')
  end
  mail.delivery_method(:smtp, address: host, port: port, openssl_verify_mode: 'none')
  mail.deliver
end
