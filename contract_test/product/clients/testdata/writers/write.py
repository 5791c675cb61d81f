"""Sends a mail for each row of a table, as mail_test.go describes it."""
import email.policy
import smtplib
import sys
from email.message import EmailMessage

host, port, table = sys.argv[1:]
with open(table, encoding="utf-8") as rows, smtplib.SMTP(host, int(port)) as smtp:
    for row in rows:
        to, charset, encoding, structure, subject, text, html, name = row.rstrip("\n").replace("|", "\n").split("\t")
        mail = EmailMessage(email.policy.SMTP)
        mail["From"], mail["To"], mail["Subject"] = "sender@example.com", to, subject
        mail.set_content(text, charset=charset, cte=encoding)
        if structure != "text":
            mail.add_alternative(html, subtype="html", charset=charset, cte=encoding)
        if structure == "files":
            mail.get_body(["html"]).add_related(b"GIF89a", "image", "gif", cid="<logo>")
            mail.add_attachment(bytes(range(256)), "application", "pdf", filename=name)
        smtp.send_message(mail)
