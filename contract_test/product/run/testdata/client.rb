# frozen_string_literal: true

# Usage: client.rb LIBRARY TARGET
library, target = ARGV
body = File.read('mail.json')
headers = { 'x-api-key' => 'test-key', 'Content-Type' => 'application/json' }
library.split(',').each { |name| require name }

clients = {
  'net/http' => -> { Net::HTTP.post(URI(target), body, headers).body },
  'http' => -> { HTTP.headers(headers).post(target, body: body).to_s },
  'faraday' => -> { Faraday.post(target, body, headers).body },
  'excon' => -> { Excon.post(target, body: body, headers: headers).body },
  'httpclient' => -> { HTTPClient.new.post(target, body, headers).body },
  'typhoeus' => -> { Typhoeus.post(target, body: body, headers: headers).then { |r| r.success? ? r.body : abort } },
  'net/sftp' => lambda {
    Net::SFTP.start(target, 'test', password: 'test', verify_host_key: :never, config: false) do |sftp|
      sftp.dir.entries('/')
    end
  },
  'net/smtp' => lambda {
    Net::SMTP.start(target, 25) { |smtp| smtp.send_message(File.read('mail.eml'), 'sender@example.com', 'jo@example.org') }
  }
}
puts clients.fetch(library.split(',').last).call
