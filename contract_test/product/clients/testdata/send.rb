require "net/http"

# Ruby looks a host up before it uses the proxy, to see whether it is this
# machine. Here that finds nothing, as it would offline, and asks no DNS.
def IPSocket.getaddress(_) = raise(SocketError)

http = Net::HTTP.new("mail.surenotifyapi.com", 443)
http.use_ssl = true
abort "not redirected" unless "http://#{http.proxy_address}:#{http.proxy_port}" == ENV["MOCKMAIL_URL"]
puts http.post("/v1/messages", ARGV[0], "x-api-key" => ENV["MOCKMAIL_SURENOTIFY_API_KEY"], "Content-Type" => "application/json").body
