# frozen_string_literal: true

# mockmail's hook for Ruby. It sends connections for the vendors' hosts to mockmail, underneath
# every library that uses Ruby's sockets, and makes every TLS context trust mockmail's CA. It
# requires no gem, not even a default one, since Bundler may want another version of it.
# The Go package that writes steering.tsv describes it.
require 'socket'

# The hook.
module MockmailHook
  ROWS = File.readlines(File.join(__dir__, 'steering.tsv'), chomp: true, encoding: 'UTF-8')
             .map { |line| line.split("\t", -1) }

  def self.table(kind)
    ROWS.select { |row| row.first == kind }.map { |row| row.drop(1) }
  end

  MARKERS = table('host').flat_map { |name, marker| [[name, marker], [marker, marker]] }.to_h
  ROUTES = table('route').to_h { |from, host, port| [from, [host, port.to_i]] }
  NOWHERE = ['127.0.0.1', 0].freeze
  VARIABLES = table('variable').to_h { |name, ours, theirs| [name, [ours, theirs]] }
  RELAY = table('relay').flatten.first

  class << self
    def install
      steer_names unless MARKERS.empty?
      steer_sockets unless MARKERS.empty?
      hide_proxy unless VARIABLES.empty?
      @patches = { 'OpenSSL::SSL::SSLSocket' => :trust, 'Resolv' => :steer_resolv, 'Ethon::Easy' => :steer_libcurl }
      # A library that the command line requires is loaded before this file.
      @patches.dup.each_key { |name| loaded(Object.const_get(name)) if Object.const_defined?(name) }
      TracePoint.new(:end) { |point| loaded(point.self) }.enable
    end

    private

    # Replaces a method by one that first hands its arguments to the block to change.
    # A prepended module would loop with the libraries that alias these methods, such as resolv-replace.
    def steer(owner, name)
      original = owner.instance_method(name)
      redefine(owner, name) do |*args, &block|
        yield args
        original.bind(self).call(*args, &block)
      end
    end

    def redefine(owner, name, &body)
      verbose = $VERBOSE
      $VERBOSE = nil
      owner.send(:define_method, name, &body)
      owner.send(:ruby2_keywords, name) if owner.respond_to?(:ruby2_keywords, true)
    ensure
      $VERBOSE = verbose
    end

    def marker_of(host)
      MARKERS[host.downcase.chomp('.')] if host.is_a?(String)
    end

    def target_of(host, port)
      return unless marker_of(host)

      port = Socket.getservbyname(port) if port.is_a?(String) && port !~ /\A\d+\z/
      ROUTES.fetch("#{marker_of(host)}:#{port}", NOWHERE)
    end

    def steer_name(owner, name, position = 0)
      steer(owner, name) { |args| args[position] = marker_of(args[position]) if marker_of(args[position]) }
    end

    def steer_names
      %i[getaddrinfo tcp ip].each { |name| steer_name(Addrinfo.singleton_class, name) }
      %i[sockaddr_in pack_sockaddr_in].each { |name| steer_name(Socket.singleton_class, name, 1) }
      steer_name(Socket.singleton_class, :getaddrinfo)
      steer_name(IPSocket.singleton_class, :getaddress)
    end

    def steer_sockets
      steer(TCPSocket, :initialize) { |args| args[0, 2] = target_of(args[0], args[1]) if target_of(args[0], args[1]) }
      %i[connect connect_nonblock].each do |name|
        steer(Socket, name) do |args|
          peer = args[0].is_a?(String) ? Addrinfo.new(args[0]) : args[0]
          host, port = target_of(*peer.ip_unpack) if peer.is_a?(Addrinfo) && peer.ipv4?
          args[0] = Addrinfo.getaddrinfo(host, port, :INET, :STREAM).first if host
        end
      end
    end

    # Asked for by name, a proxy variable is as it was without mockmail. The process keeps ours, for its children.
    def hide_proxy
      @read = ENV.method(:[])
      hidden = method(:hidden_value)
      %i[[] fetch key? has_key? include? member?].each do |name|
        original = ENV.method(name)
        redefine(ENV.singleton_class, name) do |*args, &block|
          theirs = hidden.call(args[0])
          theirs ? theirs.public_send(name, *args, &block) : original.call(*args, &block)
        end
      end
    end

    # A hash with the user's own value of a variable that holds ours, or nil for any other variable.
    def hidden_value(name)
      ours, theirs = VARIABLES[name]
      return unless ours && [ours, RELAY || ours].include?(@read.call(name))

      theirs.empty? ? {} : { name => theirs }
    end

    # Called at the end of each class or module, to patch the libraries that a program loads later.
    # A patch returns false while the class is not complete.
    def loaded(mod)
      name = Module.instance_method(:name).bind(mod).call
      @patches.delete(name) if @patches.key?(name) && send(@patches[name], mod)
    end

    def trust(socket_class)
      steer(socket_class, :initialize) do |(_, context)|
        next if context.nil? || (context.frozen? && context.cert_store.nil?)

        context.cert_store ||= OpenSSL::X509::Store.new
        context.cert_store.add_file(File.join(__dir__, 'ca.pem'))
      rescue OpenSSL::X509::StoreError
        nil # the store has it already
      end
      true
    end

    def steer_resolv(resolv)
      return false unless resolv.method_defined?(:each_address)

      steer_name(resolv, :each_address)
      true
    end

    # libcurl has sockets and TLS of its own. It takes the relay from the process's variables, but no CA.
    def steer_libcurl(easy)
      return false unless easy.method_defined?(:reset)

      VARIABLES.each_key { |name| ENV[name] = RELAY if RELAY && !name.casecmp?('no_proxy') && hidden_value(name) }
      bundle = ENV.fetch('CURL_CA_BUNDLE', nil)
      steer(easy, :initialize) { |args| args[0] = { cainfo: bundle }.merge(args[0] || {}) }
      reset = easy.instance_method(:reset)
      redefine(easy, :reset) { reset.bind(self).call.tap { self.cainfo = bundle } }
      true
    end
  end
end

MockmailHook.install
