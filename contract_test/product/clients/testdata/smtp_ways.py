"""Sends one mail with bare line feeds, as sendmail does when it is given as_bytes()."""
import smtplib
import ssl
import sys
from email.message import EmailMessage

addr, way, ca = sys.argv[1:]
host, port = addr.split(":")
mail = EmailMessage()
mail["Subject"] = "dots"
mail.set_content(".btn{color:red}\n.\n..two\n")

context = ssl.create_default_context(cafile=ca or None)
smtp = smtplib.SMTP_SSL(host, int(port), context=context) if way == "ssl" else smtplib.SMTP(host, int(port))
with smtp:
    if way == "starttls":
        smtp.starttls(context=context)
    smtp.sendmail("sender@example.com", ['"a b"@example.org'], mail.as_bytes())
