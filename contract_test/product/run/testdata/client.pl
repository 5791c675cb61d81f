# Usage: client.pl LIBRARY TARGET
use strict;
use warnings;

my ( $library, $target ) = @ARGV;
my %headers = ( 'x-api-key' => 'test-key', 'Content-Type' => 'application/json' );
open my $file, '<', 'mail.json' or die "$!\n";
my $body = <$file>;
close $file;

my %clients = (
    lwp => sub {
        require LWP::UserAgent;
        my $reply = LWP::UserAgent->new->post( $target, %headers, Content => $body );
        $reply->is_success ? $reply->content : die $reply->status_line, "\n";
    },
    tiny => sub {
        require HTTP::Tiny;
        my $reply = HTTP::Tiny->new( verify_SSL => 1 )->post( $target, { headers => \%headers, content => $body } );
        $reply->{success} ? $reply->{content} : die "$reply->{content}\n";
    },
    mojo => sub {
        require Mojo::UserAgent;
        Mojo::UserAgent->new->post( $target, \%headers, $body )->result->body;
    },
    smtp => sub {
        require Net::SMTP;
        my $smtp = Net::SMTP->new($target) or die "$@\n";
        $smtp->mail('sender@example.com') and $smtp->to('jo@example.org') and $smtp->data("Subject: Hi\n\nHello\n");
    },
);
print $clients{$library}->(), "\n";
