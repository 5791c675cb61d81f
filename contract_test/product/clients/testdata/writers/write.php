<?php
// Sends a mail for each row of a table, as mail_test.go describes it.
require 'libphp-phpmailer/autoload.php';

[, $host, $port, $table] = $argv;
foreach (file($table, FILE_IGNORE_NEW_LINES) as $row) {
    $fields = explode("\t", str_replace('|', "\n", $row));
    [$to, $charset, $encoding, $structure] = $fields;
    [$subject, $text, $html, $name] = array_map(fn ($field) => iconv('utf-8', $charset, $field), array_slice($fields, 4));
    $mail = new PHPMailer\PHPMailer\PHPMailer(true);
    $mail->isSMTP();
    [$mail->Host, $mail->Port, $mail->SMTPAutoTLS] = [$host, $port, false];
    [$mail->CharSet, $mail->Encoding, $mail->Subject, $mail->Body] = [$charset, $encoding, $subject, $text];
    $mail->setFrom('sender@example.com');
    $mail->addAddress($to);
    if ($structure !== 'text') {
        $mail->isHTML();
        [$mail->Body, $mail->AltBody] = [$html, $text];
    }
    if ($structure === 'files') {
        $mail->addStringEmbeddedImage('GIF89a', 'logo');
        $mail->addStringAttachment(pack('C*', ...range(0, 255)), $name);
    }
    $mail->send();
}
