<?php

// Usage: client.php LIBRARY TARGET

[, $library, $target] = $argv;
$body = file_get_contents('mail.json');
$lines = ['x-api-key: test-key', 'Content-Type: application/json'];
$headers = ['x-api-key' => 'test-key', 'Content-Type' => 'application/json'];
$context = stream_context_create(['http' => ['method' => 'POST', 'header' => $lines, 'content' => $body]]);

switch ($library) {
    case 'curl':
        $curl = curl_init($target);
        curl_setopt_array($curl, [CURLOPT_POSTFIELDS => $body, CURLOPT_HTTPHEADER => $lines]);
        curl_exec($curl) or exit(1);
        break;
    case 'guzzle':
        require 'GuzzleHttp/autoload.php';
        echo (new GuzzleHttp\Client())->post($target, ['body' => $body, 'headers' => $headers])->getBody();
        break;
    case 'guzzle-streams':
        require 'GuzzleHttp/autoload.php';
        $client = new GuzzleHttp\Client(['handler' => new GuzzleHttp\Handler\StreamHandler()]);
        echo $client->post($target, ['body' => $body, 'headers' => $headers])->getBody();
        break;
    case 'wrapper-data':
        foreach (stream_get_meta_data(fopen($target, 'r', false, $context))['wrapper_data'] as $line) {
            exit(str_contains($line, '200') ? 0 : 1);
        }
        exit(1);
    case 'symfony':
        require 'Symfony/Component/HttpClient/autoload.php';
        $client = Symfony\Component\HttpClient\HttpClient::create();
        echo $client->request('POST', $target, ['body' => $body, 'headers' => $headers])->getContent();
        break;
    case 'stream':
        echo file_get_contents($target, false, $context);
        str_contains($http_response_header[0] ?? '', '200') or exit(1);
        break;
    case 'stream-in-function':
        (function () use ($target, $context) {
            echo file_get_contents($target, false, $context);
            str_contains($http_response_header[0] ?? '', '200') or exit(1);
        })();
        break;
    case 'phpmailer':
        require 'libphp-phpmailer/autoload.php';
        $mail = new PHPMailer\PHPMailer\PHPMailer(true);
        $mail->isSMTP();
        [$mail->Host, $mail->From, $mail->Body] = [$target, 'sender@example.com', 'Hello'];
        $mail->addAddress('jo@example.org');
        $mail->send();
}
