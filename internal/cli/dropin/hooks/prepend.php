<?php

// mockmail's hook for PHP, which hook.ini runs before every script. If it fails, as it does where
// disable_functions names one that it needs, the script runs without it, and the run is told.
// The Go package that writes steering.tsv describes it.

namespace Mockmail;

/**
 * Stands in for PHP's https:// streams. They read no proxy variable, and a script that
 * posts brings a context of its own, so no default can send them to mockmail.
 */
final class HttpsStream implements \IteratorAggregate
{
    /** @var array<string, true> */
    public static $hosts = [];
    /** @var string */
    public static $proxy = '';
    /** @var string */
    public static $notice = '';
    /** @var resource|null */
    public $context;
    /** @var resource|false */
    private $inner = false;

    public static function register(): void
    {
        stream_wrapper_unregister('https');
        stream_wrapper_register('https', self::class, STREAM_IS_URL);
    }

    public function stream_open(string $url, string $mode): bool
    {
        $context = $this->context ?? stream_context_get_default();
        if (isset(self::$hosts[rtrim(strtolower((string) parse_url($url, PHP_URL_HOST)), '.')])) {
            if (self::$notice !== '') {
                error_log(self::$notice);
            }
            $params = stream_context_get_params($context);
            $params['options']['http']['proxy'] = self::$proxy;
            $context = stream_context_create(null, $params);
        }
        stream_wrapper_restore('https');
        try {
            $this->inner = fopen($url, $mode, false, $context);
        } finally {
            self::register();
        }
        $GLOBALS['http_response_header'] = $http_response_header ?? null; // no other scope is in our reach
        return $this->inner !== false;
    }

    /** @return string|false */
    public function stream_read(int $bytes)
    {
        return fread($this->inner, $bytes);
    }

    public function stream_eof(): bool
    {
        return feof($this->inner);
    }

    /** @return array<int|string, int>|false */
    public function stream_stat()
    {
        return fstat($this->inner);
    }

    public function stream_set_option(int $option, int $first, ?int $second): bool
    {
        if ($option === STREAM_OPTION_BLOCKING) {
            return stream_set_blocking($this->inner, (bool) $first);
        }
        return $option === STREAM_OPTION_READ_TIMEOUT && stream_set_timeout($this->inner, $first, (int) $second);
    }

    /** @return resource */
    public function stream_cast()
    {
        return $this->inner;
    }

    public function url_stat(): bool
    {
        return false;
    }

    /** The reply's header lines, for a script that reads the stream's wrapper_data. */
    public function getIterator(): \Iterator
    {
        return new \ArrayIterator(stream_get_meta_data($this->inner)['wrapper_data']);
    }
}

/** A setting of the ini files that PHP itself does not know. */
function setting(string $name): string
{
    return function_exists('get_cfg_var') ? (string) get_cfg_var("mockmail.$name") : '';
}

/** @return list<list<string>> */
function table(string $kind): array
{
    static $lines;
    $folder = setting('folder') ?: __DIR__;
    foreach (["$folder/private", $folder, __DIR__] as $place) {
        $lines = $lines ?? (is_readable("$place/steering.tsv") ? file_get_contents("$place/steering.tsv") : null);
    }
    $rows = [];
    foreach (explode("\n", $lines) as $line) {
        $row = explode("\t", $line);
        if (array_shift($row) === $kind) {
            $rows[] = $row;
        }
    }
    return $rows;
}

/** PHP cannot change its CA file while it runs, so those of this PHP's php.ini join ours. */
function keepOwnAuthorities(): void
{
    $bundle = setting('folder') . '/php.pem';
    foreach ([setting('own_curl_cainfo'), setting('own_openssl_cafile')] as $file) {
        if (!is_file($file) || !is_readable($file) || !is_writable($bundle)) {
            continue;
        }
        preg_match_all('/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/', file_get_contents($file), $found);
        $own = implode("\n", $found[0]); // and no key, since other users can read the bundle
        if ($own !== '' && strpos(file_get_contents($bundle), $own) === false) {
            file_put_contents($bundle, "\n$own\n", FILE_APPEND | LOCK_EX);
        }
    }
}

/** With the relay as its proxy, curl reaches the vendors and other hosts alike. */
function useRelay(string $relay): void
{
    foreach (table('variable') as [$name, $ours]) {
        if (strtolower($name) !== 'no_proxy' && function_exists('getenv') && getenv($name) === $ours) {
            function_exists('putenv') && putenv("$name=$relay");
            $_SERVER[$name] = $relay;
        }
    }
}

function steerStreams(): void
{
    if (!in_array('https', stream_get_wrappers(), true)) {
        return;
    }
    // Once HttpsStream has taken over, a missing function would break every https:// stream.
    $needed = 'get_cfg_var fopen fread feof fstat parse_url stream_context_create stream_context_get_default
        stream_context_get_params stream_get_meta_data stream_wrapper_register stream_wrapper_restore';
    foreach (preg_split('/\s+/', $needed) as $function) {
        if (!function_exists($function)) {
            throw new \RuntimeException("disable_functions has $function");
        }
    }
    HttpsStream::$proxy = 'tcp://' . (table('proxy')[0][0] ?? '127.0.0.1:0');
    HttpsStream::$notice = table('notice')[0][0] ?? '';
    HttpsStream::$hosts = array_fill_keys(array_column(table('host'), 0), true);
    HttpsStream::register();
}

function report(\Throwable $cause): void
{
    $line = 'PHP ' . PHP_VERSION . " went on without all or part of its hook: {$cause->getMessage()}\n";
    $file = setting('folder') . '/private/not-loaded';
    if (function_exists('file_put_contents') && function_exists('is_writable') && is_writable($file)) {
        file_put_contents($file, $line, FILE_APPEND);
    } elseif (function_exists('error_log')) {
        error_log('mockmail: ' . rtrim($line));
    }
}

function install(): void
{
    try {
        foreach (table('relay') as [$relay]) {
            useRelay($relay);
        }
        steerStreams();
        keepOwnAuthorities();
    } catch (\Throwable $cause) {
        report($cause);
    }
}

install();
if (setting('own_prepend') !== '') {
    require_once setting('own_prepend');
}
