package MockmailHook;

# mockmail's hook for Perl. It sends connections for the vendors' hosts to mockmail, underneath
# every module that uses Perl's sockets. It leaves Socket unloaded while the program is compiled,
# since that may want a version from a folder of its own. The Go package that writes steering.tsv
# describes it.

use strict;
use warnings;

my ( %marker, %route, %proxy, $relay, $notice, $socket_is_steered );
( my $here = __FILE__ ) =~ s{.MockmailHook[.]pm\z}{};
my ($folder_in_hex) = ( $ENV{PERL5OPT} // q{} ) =~ /mockmail-client-([[:xdigit:]]+)/;
my $folder = $ENV{MOCKMAIL_CLIENT_DIR} || pack( 'H*', $folder_in_hex // q{} ) || $here;

sub read_steering {
    my ($path) = grep { -r } map { "$_/steering.tsv" } "$folder/private", $folder, $here;
    open my $file, '<', $path // q{} or die "cannot read steering.tsv: $!\n";
    my @lines = map { /(.*)/ } <$file>;    # a match is not tainted, which connect needs under prove -T
    close $file;
    for my $line (@lines) {
        my ( $kind, $key, @values ) = split /\t/, $line;
        $marker{$key} = $marker{ $values[0] } = $values[0] if $kind eq 'host';
        $route{$key}  = \@values                           if $kind eq 'route';
        $proxy{$key}  = $values[0]                         if $kind eq 'variable' && lc $key ne 'no_proxy';
        $relay        = $key                               if $kind eq 'relay';
        $notice       = $key                               if $kind eq 'notice';
        delete $ENV{$key} if $kind eq 'file' && !-r ( $ENV{$key} // q{} );
    }
    return;
}

# If a step fails, the program goes on without it, and the run is told.
sub attempt {
    my ($step) = @_;
    local ( $@, $!, $/, $\, $SIG{__DIE__} ) = ( q{}, 0, "\n" );
    return if eval { $step->(); 1 };
    my $line = "Perl $^V went on without all or part of its hook: " . ( $@ =~ /(.*)/ )[0] . "\n";
    my ($path) = "$folder/private/not-loaded" =~ /(.*)/s;
    if ( -w $path && open my $file, '>>', $path ) { print {$file} $line }
    else                                          { print {*STDERR} "mockmail: $line" }
    return;
}

sub steered_name {
    my ($host) = @_;
    ( my $name = lc( $host // q{} ) ) =~ s/[.]\z//;
    return $marker{$name} // $host;
}

sub steered_address {
    my ($address) = @_;
    return $address if !$socket_is_steered || length $address < 16;
    return $address if Socket::sockaddr_family($address) != Socket::AF_INET();
    my ( $port, $packed ) = Socket::unpack_sockaddr_in($address);
    my $ip = Socket::inet_ntoa($packed);
    return $address if !$marker{$ip};
    print {*STDERR} "$notice\n" if $notice;
    my ( $host, $target ) = @{ $route{"$ip:$port"} // [ '127.0.0.1', 0 ] };
    return Socket::pack_sockaddr_in( $target, Socket::inet_aton($host) // Socket::INADDR_NONE() );
}

sub steer_builtins {
    no warnings qw(once redefine);    ## no critic (ProhibitNoWarnings)
    *CORE::GLOBAL::gethostbyname = sub ($) { CORE::gethostbyname( steered_name(shift) ) };
    *CORE::GLOBAL::connect       = sub (*$) {
        my ( $socket, $address ) = @_;
        $socket = caller() . "::$socket" if ref \$socket eq 'SCALAR' && $socket !~ /::/;    # a bareword
        no strict 'refs';                 ## no critic (ProhibitNoStrict)
        CORE::connect( $socket, steered_address($address) );
    };

    # Socket inherits its import, so this one runs before any module gets Socket's functions.
    *Socket::import = sub {
        attempt( \&steer_socket );
        goto &Exporter::import;
    };
    return;
}

sub steer_socket {
    return if $socket_is_steered++;
    require Socket;
    my ( $getaddrinfo, $inet_aton ) = ( \&Socket::getaddrinfo, \&Socket::inet_aton );
    no warnings qw(once redefine);    ## no critic (ProhibitNoWarnings)
    *Socket::getaddrinfo = sub { my $host = shift; $getaddrinfo->( steered_name($host), @_ ) };
    *Socket::inet_aton   = sub { $inet_aton->( steered_name(shift) ) };
    return;
}

# A module that the command line names is compiled before this one, and has Socket's own functions.
sub steer_loaded {
    steer_socket();
    no warnings qw(once redefine);    ## no critic (ProhibitNoWarnings)
    *IO::Socket::INET::inet_aton = \&Socket::inet_aton   if $INC{'IO/Socket/INET.pm'};
    *IO::Socket::IP::getaddrinfo = \&Socket::getaddrinfo if $INC{'IO/Socket/IP.pm'};
    for my $glob ( \*IO::Socket::connect, \*IO::Socket::IP::connect ) {
        my $connect = *{$glob}{CODE} or next;
        *{$glob} = sub { @_ == 2 ? $connect->( $_[0], steered_address( $_[1] ) ) : $connect->(@_) };
    }
    return;
}

# %ENV is the process's own, so a variable cannot be hidden from Perl and kept for its children.
# With the relay as their proxy, both reach the vendors and other hosts alike.
sub use_relay {
    for my $name ( grep { ( $ENV{$_} // q{} ) eq $proxy{$_} } keys %proxy ) {
        $ENV{$name} = $relay;    ## no critic (RequireLocalizedPunctuationVars)
    }
    return;
}

attempt(
    sub {
        read_steering();
        steer_builtins();
        steer_loaded() if $INC{'Socket.pm'};
        use_relay()    if $relay;
    }
);

{
    no warnings 'void';    ## no critic (ProhibitNoWarnings)
    INIT { attempt( \&steer_socket ) }    # for a program that calls Socket's functions and imports none
}

1;
