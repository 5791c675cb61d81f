package MockmailHook;

# mockmail's hook for Perl. It sends connections for the vendors' hosts to mockmail, underneath
# every module that uses Perl's sockets. The Go package that writes steering.tsv describes it.

use strict;
use warnings;
use Socket ();
use Symbol ();

my ( %marker, %route, %proxy, $relay );

sub read_steering {
    ( my $path = __FILE__ ) =~ s/MockmailHook[.]pm\z/steering.tsv/;
    open my $file, '<', $path or die "mockmail: $path: $!\n";
    chomp( my @lines = <$file> );
    close $file;
    for my $line (@lines) {
        my ( $kind, $key, @values ) = split /\t/, $line;
        $marker{$key} = $marker{ $values[0] } = $values[0] if $kind eq 'host';
        $route{$key}  = \@values                           if $kind eq 'route';
        $proxy{$key}  = $values[0]                         if $kind eq 'variable' && lc $key ne 'no_proxy';
        $relay        = $key                               if $kind eq 'relay';
    }
    return;
}

sub steered_name {
    my ($host) = @_;
    ( my $name = lc( $host // q{} ) ) =~ s/[.]\z//;
    return $marker{$name} // $host;
}

sub steered_address {
    my ($address) = @_;
    return $address if length $address < 16 || Socket::sockaddr_family($address) != Socket::AF_INET();
    my ( $port, $packed ) = Socket::unpack_sockaddr_in($address);
    my $ip = Socket::inet_ntoa($packed);
    return $address if !$marker{$ip};
    my ( $host, $target ) = @{ $route{"$ip:$port"} // [ '127.0.0.1', 0 ] };
    return Socket::pack_sockaddr_in( $target, Socket::inet_aton($host) // Socket::INADDR_NONE() );
}

sub steer {
    my ( $getaddrinfo, $inet_aton ) = ( \&Socket::getaddrinfo, \&Socket::inet_aton );
    no warnings qw(once redefine);    ## no critic (ProhibitNoWarnings)
    *Socket::getaddrinfo         = sub { my $host = shift; $getaddrinfo->( steered_name($host), @_ ) };
    *Socket::inet_aton           = sub { $inet_aton->( steered_name(shift) ) };
    *CORE::GLOBAL::gethostbyname = sub { CORE::gethostbyname( steered_name(shift) ) };
    *CORE::GLOBAL::connect       = sub : prototype(*$) {
        my ( $socket, $address ) = @_;
        CORE::connect( Symbol::qualify_to_ref( $socket, scalar caller ), steered_address($address) );
    };
    return;
}

# A module that the command line names is compiled before this one, and has Socket's own functions.
sub steer_loaded {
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

read_steering();
steer();
steer_loaded();
use_relay() if $relay;

1;
