import smtplib
import ssl
import sys
from email.message import EmailMessage

host, port, ca = sys.argv[1:]
mail = EmailMessage()
mail["From"], mail["To"], mail["Subject"] = "sender@example.com", "用戶@example.org", "Grüße"
mail.set_content("你好")
mail.add_attachment(b"%PDF", maintype="application", subtype="pdf", filename="Rechnung März.pdf")

context = ssl.create_default_context(cafile=ca)
context.verify_flags |= ssl.VERIFY_X509_STRICT  # the default from Python 3.13 on
with smtplib.SMTP(host, int(port)) as smtp:
    smtp.starttls(context=context)
    smtp.login("sender@example.com", "test")
    smtp.send_message(mail)
