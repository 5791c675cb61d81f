import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import javax.mail.Message;
import javax.mail.MessagingException;
import javax.mail.Session;
import javax.mail.Transport;
import javax.mail.internet.*;

/** Sends a mail for each row of a table, as mail_test.go describes it. */
public class Write {
    public static void main(String[] args) throws Exception {
        var settings = new Properties();
        settings.put("mail.smtp.host", args[0]);
        settings.put("mail.smtp.port", args[1]);
        settings.put("mail.smtp.localhost", "localhost");
        System.setProperty("mail.mime.charset", "utf-8");
        for (String row : Files.readAllLines(Path.of(args[2]))) {
            String[] field = row.replace('|', '\n').split("\t");
            String charset = field[1], encoding = field[2], structure = field[3];
            var mail = new MimeMessage(Session.getInstance(settings));
            mail.setFrom("sender@example.com");
            mail.setRecipients(Message.RecipientType.TO, field[0]);
            mail.setSubject(field[4], charset);
            var bodies = new MimeMultipart("alternative",
                text(new MimeBodyPart(), field[5], "plain", charset, encoding),
                text(new MimeBodyPart(), field[6], "html", charset, encoding));
            if (structure.equals("text")) {
                text(mail, field[5], "plain", charset, encoding);
            } else if (structure.equals("html")) {
                mail.setContent(bodies);
            } else {
                MimeBodyPart wrapped = new MimeBodyPart(), logo = new MimeBodyPart(), file = new MimeBodyPart();
                wrapped.setContent(bodies);
                logo.setContent("GIF89a".getBytes(), "application/octet-stream");
                logo.setContentID("<logo>");
                var bytes = new byte[256];
                for (int i = 0; i < bytes.length; i++) {
                    bytes[i] = (byte) i;
                }
                file.setContent(bytes, "application/pdf");
                file.setFileName(field[7]);
                mail.setContent(new MimeMultipart(wrapped, logo, file));
            }
            Transport.send(mail);
        }
    }

    static <T extends MimePart> T text(T part, String text, String subtype, String charset, String encoding)
            throws MessagingException {
        part.setText(text, charset, subtype);
        part.setHeader("Content-Transfer-Encoding", encoding);
        return part;
    }
}
