# frozen_string_literal: true

# mockmail's hook for Ruby. It sends connections for the vendors' hosts to mockmail, underneath
# every library that uses Ruby's sockets, and makes every TLS context trust mockmail's CA. It
# requires nothing, not even socket, since Bundler may want other versions of the default gems;
# it patches a library when the program loads it. Its patches are plain methods and its tables are
# frozen, so that a Ractor can use them. The Go package that writes steering.tsv describes it.
module MockmailHook
  class << self
    def install
      return if const_defined?(:ROUTES, false) # a second copy would patch the patches, and loop

      read_tables
      table('file').each { |(name)| ENV.delete(name) unless File.readable?(ENV.fetch(name, '')) }
      hide_proxy unless VARIABLES.empty?
      @patches = { 'OpenSSL::SSL::SSLSocket' => :trust, 'Ethon::Easy' => :steer_libcurl }
      @patches.update('Socket' => :steer_sockets, 'Resolv' => :steer_resolv) unless MARKERS.empty?
      # A library that the command line requires is loaded before this file.
      @patches.keys.map { |name| loaded_constant(name) }.compact.each { |mod| loaded(mod) }
      TracePoint.new(:end) { |point| loaded(point.self) }.enable
    rescue StandardError => e
      report(e)
    end

    # The methods from here to `private` are called by the patches.

    def steer_name(args, position)
      args[position] = marker_of(args[position]) if marker_of(args[position])
    end

    def steer_host_and_port(args)
      args[0, 2] = target_of(args[0], args[1]) if marker_of(args[0])
    end

    def steer_address(args)
      peer = args[0].is_a?(String) ? Addrinfo.new(args[0]) : args[0]
      return unless peer.is_a?(Addrinfo) && peer.ipv4? && marker_of(peer.ip_address)

      args[0] = Addrinfo.getaddrinfo(*target_of(*peer.ip_unpack), :INET, :STREAM).first
    end

    # A hash with the user's own value of a variable that holds ours, or nil for any other variable.
    def hidden_value(env, name)
      ours, theirs = VARIABLES[name]
      return unless ours && [ours, RELAY || ours].include?(env.__send__(:'fetch without mockmail', name, nil))

      theirs.empty? ? {} : { name => theirs }
    end

    def add_authority(context)
      return if !context.is_a?(OpenSSL::SSL::SSLContext) || (context.frozen? && context.cert_store.nil?)

      context.cert_store ||= OpenSSL::X509::Store.new
      context.cert_store.add_file(File.join(FOLDER, 'ca.pem'))
    rescue OpenSSL::X509::StoreError
      nil # the store has it already, or the run has ended
    end

    def with_bundle(options)
      BUNDLE ? { cainfo: BUNDLE }.merge(options || {}) : options || {}
    end

    private

    def client_folder
      in_options = [ENV.fetch('RUBYOPT', '').b[/mockmail-client-(\h+)/, 1].to_s].pack('H*').force_encoding('UTF-8')
      [ENV.fetch('MOCKMAIL_CLIENT_DIR', ''), in_options, __dir__].find { |dir| !dir.empty? }
    end

    def read_tables
      constant(:FOLDER, client_folder)
      path = ["#{FOLDER}/private", FOLDER, __dir__].map { |dir| "#{dir}/steering.tsv" }.find { |f| File.readable?(f) }
      @rows = File.binread(path).force_encoding('UTF-8').scrub.split("\n").map { |line| line.split("\t", -1) }
      constant(:MARKERS, table('host').flat_map { |name, marker| [[name, marker], [marker, marker]] }.to_h)
      constant(:ROUTES, table('route').map { |from, host, port| [from, [host, port.to_i]] }.to_h)
      constant(:VARIABLES, table('variable').map { |name, *values| [name, ours_and_theirs(*values)] }.to_h)
      constant(:RELAY, table('relay').flatten.first)
      constant(:NOTICE, table('notice').flatten.first)
    end

    def ours_and_theirs(ours, theirs)
      [ours.empty? ? ENV.fetch('MOCKMAIL_URL', nil) : ours, theirs]
    end

    def table(kind)
      @rows.select { |row| row.first == kind }.map { |row| row.drop(1) }
    end

    def constant(name, value)
      const_set(name, defined?(::Ractor) ? ::Ractor.make_shareable(value) : value)
    end

    def report(error)
      line = "Ruby #{RUBY_VERSION} went on without all or part of its hook: #{error.message[/.*/]}\n"
      File.open("#{FOLDER}/private/not-loaded", File::WRONLY | File::APPEND) { |file| file.write(line) }
    rescue SystemCallError
      $stderr.write("mockmail: #{line}")
    end

    # Replaces a method by Ruby code, which has the arguments in args, and in which ORIGINAL calls the old method.
    # A prepended module would loop with the libraries that alias these methods, such as resolv-replace.
    def redefine(owner, name, code)
      verbose = $VERBOSE
      $VERBOSE = nil
      original = :"#{name} without mockmail"
      owner.send(:alias_method, original, name)
      owner.send(:private, original)
      body = code.sub('ORIGINAL', "__send__(#{original.inspect}, *args, &block)")
      owner.class_eval("def #{name}(*args, &block); #{body}; end", __FILE__, __LINE__)
      owner.send(:ruby2_keywords, name) if owner.respond_to?(:ruby2_keywords, true)
    ensure
      $VERBOSE = verbose
    end

    def marker_of(host)
      MARKERS[host.b.downcase.chomp('.')] if host.is_a?(String)
    end

    def target_of(host, port)
      $stderr.puts(NOTICE) if NOTICE
      port = Socket.getservbyname(port) if port.is_a?(String) && port !~ /\A\d+\z/
      ROUTES.fetch("#{marker_of(host)}:#{port}", ['127.0.0.1', 0])
    end

    # Asked for by name, a proxy variable is as it was without mockmail. The process keeps ours, for its children.
    def hide_proxy
      %i[fetch [] key? has_key? include? member?].each do |name|
        redefine(ENV.singleton_class, name,
                 "(own = ::MockmailHook.hidden_value(self, args[0])) ? own.#{name}(*args, &block) : ORIGINAL")
      end
    end

    # The class or module with a name, unless that is missing or still waits to be autoloaded.
    def loaded_constant(name)
      name.split('::').reduce(Object) do |outer, part|
        break if !outer.const_defined?(part, false) || outer.autoload?(part)

        outer.const_get(part, false)
      end
    end

    # Called at the end of each class or module, to patch the libraries that a program loads later.
    # A patch returns false while the class is not complete, or is the program's own under the same name.
    def loaded(mod)
      name = Module.instance_method(:name).bind(mod).call
      @patches.delete(name) if @patches.key?(name) && send(@patches[name], mod)
    rescue StandardError => e
      @patches.delete(name)
      report(e)
    end

    def steer_lookups(owner, names, position = 0)
      names.each { |name| redefine(owner, name, "::MockmailHook.steer_name(args, #{position}); ORIGINAL") }
    end

    def steer_sockets(socket)
      return false unless socket < IO && socket.method_defined?(:connect_nonblock)

      steer_lookups(Addrinfo.singleton_class, %i[getaddrinfo tcp ip])
      steer_lookups(socket.singleton_class, %i[sockaddr_in pack_sockaddr_in], 1)
      steer_lookups(socket.singleton_class, %i[getaddrinfo])
      steer_lookups(IPSocket.singleton_class, %i[getaddress])
      redefine(TCPSocket, :initialize, '::MockmailHook.steer_host_and_port(args); ORIGINAL')
      %i[connect connect_nonblock].each do |name|
        redefine(socket, name, '::MockmailHook.steer_address(args); ORIGINAL')
      end
      true
    end

    def trust(socket_class)
      redefine(socket_class, :initialize, '::MockmailHook.add_authority(args[1]); ORIGINAL')
      true
    end

    def steer_resolv(resolv)
      return false unless resolv.method_defined?(:each_address)

      steer_lookups(resolv, %i[each_address])
      true
    end

    # libcurl has sockets and TLS of its own. It takes the relay from the process's variables, but no CA.
    def steer_libcurl(easy)
      return false unless easy.method_defined?(:reset)

      VARIABLES.each_key { |name| ENV[name] = RELAY if RELAY && name.upcase != 'NO_PROXY' && hidden_value(ENV, name) }
      constant(:BUNDLE, ENV.fetch('CURL_CA_BUNDLE', nil))
      redefine(easy, :initialize, 'args[0] = ::MockmailHook.with_bundle(args[0]); ORIGINAL')
      redefine(easy, :reset, 'ORIGINAL.tap { set_attributes(::MockmailHook.with_bundle(nil)) }')
      true
    end
  end
end

MockmailHook.install
