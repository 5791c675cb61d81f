<?php

// mockmail's hook for PHP, which mockmail.ini runs before every script.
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

/** @return list<list<string>> */
function table(string $kind): array
{
    $rows = [];
    foreach (file(__DIR__ . '/steering.tsv', FILE_IGNORE_NEW_LINES) as $line) {
        $row = explode("\t", $line);
        if (array_shift($row) === $kind) {
            $rows[] = $row;
        }
    }
    return $rows;
}

/** PHP cannot change its CA file while it runs, so those of the user's php.ini join ours. */
function keepOwnAuthorities(): void
{
    foreach (['mockmail.own_curl_cainfo', 'mockmail.own_openssl_cafile'] as $setting) {
        $file = (string) get_cfg_var($setting);
        $own = is_file($file) ? trim(file_get_contents($file)) : '';
        if ($own !== '' && strpos(file_get_contents(__DIR__ . '/php.pem'), $own) === false) {
            file_put_contents(__DIR__ . '/php.pem', "\n$own\n", FILE_APPEND | LOCK_EX);
        }
    }
}

/** With the relay as its proxy, curl reaches the vendors and other hosts alike. */
function useRelay(string $relay): void
{
    foreach (table('variable') as [$name, $ours]) {
        if (strtolower($name) !== 'no_proxy' && getenv($name) === $ours && function_exists('putenv')) {
            putenv("$name=$relay");
            $_SERVER[$name] = $relay;
        }
    }
}

function install(): void
{
    keepOwnAuthorities();
    foreach (table('relay') as [$relay]) {
        useRelay($relay);
    }
    foreach (table('proxy') as [$address]) {
        HttpsStream::$proxy = "tcp://$address";
        HttpsStream::$hosts = array_fill_keys(array_column(table('host'), 0), true);
        if (in_array('https', stream_get_wrappers(), true)) {
            HttpsStream::register();
        }
    }
}

install();
if (get_cfg_var('mockmail.own_prepend')) {
    require get_cfg_var('mockmail.own_prepend');
}
