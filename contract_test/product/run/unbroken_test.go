//go:build interop && linux

package run_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// project is a folder with the clients and some more files. All of those can be run.
func project(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for _, name := range []string{"client.mjs", "client.py", "client.rb", "client.pl", "client.php", "mail.json"} {
		rig.NoError(t, os.Symlink(rig.Must(filepath.Abs("testdata/"+name)), filepath.Join(dir, name)))
	}
	for name, content := range files {
		path := filepath.Join(dir, name)
		rig.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
		// A child writes it, since a file that this process has open while another test forks cannot be run.
		write := exec.Command("sh", "-c", `cat >"$0" && chmod +x "$0"`, path)
		write.Stdin = strings.NewReader(content)
		rig.Exits(t, write, 0)
	}
	return dir
}

// runIn is run in a folder, with Debian's programs first on the PATH.
func runIn(t *testing.T, dir, flags string, command ...string) *exec.Cmd {
	cmd := with(run(t, flags, command...), "PATH=/usr/bin:"+os.Getenv("PATH"), "npm_config_update_notifier=false")
	cmd.Dir = dir
	return cmd
}

// The programs that call a vendor with a client that needs the hook, and fail unless it answers.
const (
	nodeCall = `fetch('` + validateURL + `').then((r) => r.text()).then(console.log)`
	rubyCall = `require 'socket'; s = TCPSocket.new('` + smtpHost + `', 25); puts s.gets`
)

// nextLike starts its child as Next.js 15.5 does: with NODE_OPTIONS parsed into one value for each name.
const nextLike = `const args = process.env.NODE_OPTIONS.match(/(?:"[^"]*"|\S)+/g).map((a) => a.replaceAll('"', ''));
const { values, tokens } = require('util').parseArgs({ args, strict: false, tokens: true });
tokens.forEach(({ kind, value }, i) => {
  if (kind !== 'positional') return;
  const { name } = tokens[i - 1];
  values[name] = typeof values[name] === 'string' ? values[name] + ' ' + value : value;
});
const NODE_OPTIONS = Object.entries(values).map(([name, value]) => '--' + name + '="' + value + '"').join(' ');
require('child_process').fork('call.cjs', { env: { ...process.env, NODE_OPTIONS } }).on('exit', process.exit);`

// newerGem has a version of io-wait that is newer than Ruby's own, and a lock file that names it.
var newerGem = map[string]string{
	"Gemfile":                 "gem 'io-wait', path: 'io-wait'",
	"io-wait/io-wait.gemspec": `Gem::Specification.new('io-wait', '99.0') { |s| s.summary = 'x'; s.authors = ['x'] }`,
	"io-wait/lib/io/wait.rb":  "puts 'the newer version'",
}

func TestInteropAProgramThatRunsByItselfRunsAndIsSteered(t *testing.T) {
	nodeFiles := map[string]string{
		"call.cjs": nodeCall, "own.cjs": "console.log('own hook')", "next.cjs": nextLike,
		"fork.cjs": "require('child_process').fork('call.cjs')",
	}
	const permitted = "--experimental-permission --allow-fs-read=$PWD"
	const manualsFlags = ` --allow-fs-read="$MOCKMAIL_HOOK_DIR" --allow-fs-read="$MOCKMAIL_CLIENT_DIR"`
	const worker = "new (require('worker_threads').Worker)('./call.cjs', "
	for name, c := range map[string]struct {
		files     map[string]string
		variables []string
		command   []string
		want      string
	}{
		"Next.js and the user's --require": {files: nodeFiles, variables: []string{"NODE_OPTIONS=--require ./own.cjs"},
			command: []string{"node", "next.cjs"}, want: "own hook\nown hook\n{"},
		"Next.js and a script's --require": {files: nodeFiles, want: "own hook\nown hook\n{",
			command: shell(`NODE_OPTIONS="--require ./own.cjs $NODE_OPTIONS" node next.cjs`)},
		"Node's permissions": {want: "verified",
			command: []string{"/usr/bin/node", "--experimental-permission", "-e", nodeCall}},
		"Node's permissions, with Node on the PATH": {files: nodeFiles, want: "verified",
			command: []string{"node", "--experimental-permission", "--allow-fs-read=*", "call.cjs"}},
		"Node's permissions, which fork passes on": {files: nodeFiles, want: "verified",
			command: shell("node " + permitted + " --allow-child-process fork.cjs")},
		"Node's permissions in a script": {files: nodeFiles, command: shell("node " + permitted + " call.cjs"),
			want: "verified"},
		"Node's permissions in NODE_OPTIONS": {variables: []string{"NODE_OPTIONS=--experimental-permission"},
			command: []string{"node", "-e", nodeCall}, want: "verified"},
		"Node's permissions for a child": {files: nodeFiles, want: "verified", command: []string{"node", "-e",
			"child_process.fork('call.cjs', { execArgv: ['--experimental' + '-permission', " +
				"'--allow-fs-read=' + process.cwd()] })"}},
		"Node's permissions with the manual's flags": {files: nodeFiles, want: "verified",
			command: shell("/usr/bin/node " + permitted + manualsFlags + " call.cjs")},
		"Node's permissions with the manual's flags, where they are not needed": {files: nodeFiles, want: "verified",
			command: shell("node " + permitted + manualsFlags + " call.cjs")},
		"Node with frozen intrinsics": {command: []string{"node", "--frozen-intrinsics", "-e", nodeCall},
			want: "verified"},
		"a worker with an environment": {files: nodeFiles, want: "verified",
			command: []string{"node", "-e", worker + "{ env: { A: 'b' } })"}},
		"a worker with an environment, under Node's permissions": {want: "verified",
			command: []string{"node", "--experimental-permission", "--allow-worker", "-e",
				"new worker_threads.Worker(" + rig.Quote(nodeCall) + ", { eval: true, env: { A: 'b' } })"}},
		"a worker with options": {files: nodeFiles, want: "verified",
			command: []string{"node", "-e", worker + "{ execArgv: [] })"}},

		"Bundler and a newer default gem": {files: newerGem, want: "the newer version\n220 ",
			command: []string{"ruby", "-e", "require 'bundler/setup'; " + rubyCall}},
		"a Ractor": {want: "220 ", command: []string{"ruby", "-W0", "-rsocket", "-e",
			"Ractor.new { ENV['HOME']; ENV.fetch('https_proxy', nil); puts TCPSocket.new('" + smtpHost +
				"', 25).gets }.take"}},
		"Ruby without gems, and with frozen literals": {want: "220 ", command: []string{
			"ruby", "-w", "--disable-gems", "--enable=frozen-string-literal", "-e", rubyCall}},

		"Perl and a newer core module": {want: "accepted", files: map[string]string{
			"lib/Carp.pm": `do((grep -f, map "$_/Carp.pm", @INC)[1]); $Carp::VERSION = 99`,
			"app.pl": "BEGIN { unshift @INC, './lib' } use Carp 99; use IO::Socket::INET; " +
				"print 'accepted' if IO::Socket::INET->new('" + smtpHost + ":25')",
		}, command: []string{"perl", "app.pl"}},
		"Perl with a bareword and no import": {want: "220 ", command: []string{"perl", "-we",
			"require Socket; socket S, 2, 1, 0; " +
				"connect S, Socket::pack_sockaddr_in(25, Socket::inet_aton('" + smtpHost + "')); print scalar <S>"}},
		"prove with taint checks": {want: "Result: PASS", command: []string{"prove", "-T", "mail.t"},
			files: map[string]string{"mail.t": `use Net::SMTP; print "1..1\n", Net::SMTP->new('` + smtpHost +
				`') ? "ok\n" : "not ok\n"`}},
	} {
		for _, flag := range []string{"", "--isolate"} {
			t.Run(name+" "+flag, func(t *testing.T) {
				t.Parallel()
				cmd := runIn(t, project(t, c.files), "--alias "+smtpHost+"=eevid "+flag, c.command...)
				out := rig.Exits(t, with(cmd, c.variables...), 0)
				rig.Contains(t, out, c.want)
				rig.Lacks(t, out, "hook-not-loaded", "warning:")
			})
		}
	}
}

func TestInteropAProgramThatCannotLoadItsHookRunsWithoutItAndTheRunSaysSo(t *testing.T) {
	files := map[string]string{
		"app.php": "<?php echo 'it ran', PHP_EOL;", "own.php": "<?php echo 'own hook, ';",
		"strict/own.ini": "open_basedir = /tmp/nowhere:.", "ini/own.ini": "auto_prepend_file = own.php",
		"tainted.pl": "#!/usr/bin/perl -T\nprint 'it ran'", "uvloop.py": "print('it ran')",
		"rc/php.ini": "open_basedir = .",
		"frozen.cjs": "Object.defineProperty(require('net').Socket.prototype, 'connect', { writable: false })",
	}
	const pythonCode, code = "print('it ran')", "print 'it ran'"
	for name, c := range map[string]struct {
		variable string
		command  []string
		cause    string
	}{
		"open_basedir": {command: shell("php -d open_basedir=$PWD app.php"), cause: "the command sets open_basedir"},
		"open_basedir in a named file": {command: []string{"/usr/bin/php", "-c", "strict/own.ini", "app.php"},
			cause: "strict/own.ini sets open_basedir"},
		"open_basedir in a named folder": {command: shell("PHPRC=rc php app.php"),
			cause: "rc/php.ini sets open_basedir"},
		"PHP_INI_SCAN_DIR replaced": {command: shell("PHP_INI_SCAN_DIR=ini php app.php"),
			cause: "replaces PHP_INI_SCAN_DIR"},
		"open_basedir in php.ini": {variable: "PHP_INI_SCAN_DIR=:strict", command: []string{"php", "app.php"},
			cause: "php.ini sets open_basedir"},
		"disable_functions": {variable: "PHP_INI_SCAN_DIR=:ini", cause: "disable_functions has fopen",
			command: []string{"php", "-d", "disable_functions=fopen,putenv,getenv,file", "app.php"}},
		"no get_cfg_var": {variable: "PHP_INI_SCAN_DIR=:ini", cause: "own hook, it ran",
			command: []string{"php", "-d", "disable_functions=get_cfg_var", "app.php"}},
		"env -i": {command: []string{"env", "-i", "/usr/bin/perl", "-e", code}, cause: "uses env -i"},
		"another auto_prepend_file": {command: []string{"php", "-d", "auto_prepend_file=own.php", "app.php"},
			cause: "an auto_prepend_file"},
		"python -I": {command: []string{python, "-I", "-c", pythonCode}, cause: "starts Python with -E, -I or -S"},
		"python -S": {command: []string{python, "-B", "-uS", "-c", pythonCode}, cause: "starts Python with"},
		"a module that the patch does not fit": {command: []string{python, "-B", "-c", "import uvloop"},
			cause: "uvloop cannot be patched"},
		"perl -T":        {command: []string{"perl", "-wT", "-e", code}, cause: "taint checks"},
		"-T after #!":    {command: []string{"./tainted.pl"}, cause: "the first line of ./tainted.pl starts Perl"},
		"-T in PERL5OPT": {variable: "PERL5OPT=-T", command: []string{"perl", "-e", code}, cause: "taint checks"},
		"a replaced variable, and a program that no wrapper stands for": {cause: "and starts /usr/bin/perl by its path",
			command: shell(`PERL5OPT="-w -Mstrict" A=b /usr/bin/perl -e "` + code + `"`)},
		"ruby --disable": {command: []string{"ruby", "--disable=rubyopt", "-e", code}, cause: "ignore RUBYOPT"},
		"a hook that throws": {cause: "started without its hook: TypeError", command: shell(
			`NODE_OPTIONS="--require ./frozen.cjs $NODE_OPTIONS" node -p "'it ran'"`)},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := project(t, files)
			out := rig.Exits(t, with(runIn(t, dir, "--fail-on hook-not-loaded", c.command...), c.variable), 1)
			rig.Contains(t, out, "it ran", "failing because of --fail-on hook-not-loaded", c.cause)
			out = rig.Exits(t, with(runIn(t, dir, "--isolate --fail-on hook-not-loaded", c.command...), c.variable), 0)
			rig.Contains(t, out, "it ran")
		})
	}
}

func TestInteropPHPUnderOpenBasedirStillReachesEveryHostWithCurl(t *testing.T) {
	t.Parallel()
	_, other := bystander(t, false)
	for target, want := range map[string]string{sendURL: "requests: surenotify 1", other: "the bystander"} {
		rig.Contains(t, rig.Exits(t,
			run(t, "--strict", "php", "-d", "open_basedir=.", "client.php", "curl", target), 0), want)
	}
}

func TestInteropAProgramThatStartsAfterTheRunWorksAndReachesNoVendor(t *testing.T) {
	// A process manager keeps the environment, and starts programs with it later.
	saved := filepath.Join(t.TempDir(), "environ")
	rig.Exits(t, run(t, "", shell(`env -0 >"$1"`, saved)...), 0)
	environ := strings.Split(strings.TrimSuffix(string(rig.Must(os.ReadFile(saved))), "\x00"), "\x00")
	later := func(t *testing.T, name, target string) *exec.Cmd {
		command := client(t, name, target)
		cmd := exec.Command(command[0], command[1:]...)
		cmd.Dir, cmd.Env = "testdata", environ
		return cmd
	}
	_, other := bystander(t, false)
	for _, name := range []string{"node axios", "python httpx", "ruby net/http", "perl lwp", "php stream"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rig.Contains(t, rig.Exits(t, later(t, name, other), 0), "the bystander")
			out, err := later(t, name, sendURL).CombinedOutput()
			rig.Fails(t, err, "exit status")
			rig.Contains(t, string(out), "mockmail: this connection to a vendor is refused")
		})
	}
}

func TestInteropIsolationLoadsNoHookIntoNodePerlOrPHP(t *testing.T) {
	t.Parallel()
	const look = `echo "[$NODE_OPTIONS$PERL5OPT$(php -r 'echo ini_get("auto_prepend_file");')]"`
	rig.Contains(t, rig.Exits(t, run(t, "--isolate", shell(look)...), 0), "[]\n")
	// PHP's own CAs stay trusted without the hook.
	server, secure := bystander(t, true)
	settings := project(t, map[string]string{"own.ini": "openssl.cafile=" + caFileOf(t, server)})
	flags := "--isolate --reach " + strings.Trim(strings.TrimPrefix(secure, "https:"), "/")
	for target, want := range map[string]string{secure: "the bystander", sendURL: "requests: surenotify 1"} {
		cmd := with(run(t, flags, client(t, "php stream", target)...), "PHP_INI_SCAN_DIR=:"+settings)
		rig.Contains(t, rig.Exits(t, cmd, 0), want)
	}
}

func TestInteropHooksWorkFromAFolderWithASpace(t *testing.T) {
	for _, name := range []string{"node fetch", "python aiohttp", "ruby http", "perl lwp", "php stream"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			odd := filepath.Join(t.TempDir(), `a folder's  "name" ${é}`)
			rig.NoError(t, os.Mkdir(odd, 0o700))
			command := slices.Concat([]string{"env", "NODE_OPTIONS=", "PYTHONPATH=", "RUBYOPT=", "PERL5OPT="},
				client(t, name, sendURL))
			command[5] = filepath.Base(command[5])
			cmd := with(run(t, reached, command...), "TMPDIR="+odd, "MOCKMAIL_STATE_DIR="+odd,
				"PATH=/usr/bin:"+os.Getenv("PATH"))
			rig.Exits(t, cmd, 0)
		})
	}
}
