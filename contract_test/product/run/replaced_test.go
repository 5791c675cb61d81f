//go:build interop && linux

package run_test

import (
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestInteropAScriptThatReplacesAHooksVariableIsStillSteered(t *testing.T) {
	const (
		options = "NODE_OPTIONS=--experimental-vm-modules"
		// jest stands for the real one: it is found on the PATH, and needs its option.
		jest    = "#!/usr/bin/env node\nif (!require('vm').SourceTextModule) throw 'no option';\n" + nodeCall
		aiohttp = "python3 client.py aiohttp " + sendURL
	)
	npm := func(script string, more ...string) map[string]string {
		files := map[string]string{
			"package.json": `{"scripts": {"test": ` + rig.Quote(script) + `}}`, "node_modules/.bin/jest": jest,
		}
		for i := 0; i < len(more); i += 2 {
			files[more[i]] = more[i+1]
		}
		return files
	}
	npmTest := []string{"npm", "test"}
	for name, c := range map[string]struct {
		files   map[string]string
		command []string
	}{
		"package.json": {npm(options + " jest"), npmTest},
		".npmrc":       {npm("jest", ".npmrc", "node-options=--experimental-vm-modules"), npmTest},
		"cross-env": {npm("node cross-env.cjs", "cross-env.cjs", `require('child_process').spawn('jest', {
			stdio: 'inherit', env: { ...process.env, NODE_OPTIONS: '--experimental-vm-modules' },
		}).on('exit', process.exit)`), npmTest},
		"a workspace": {map[string]string{
			"app/package.json": npm(options + " jest")["package.json"], "app/node_modules/.bin/jest": jest,
		}, []string{"npm", "--prefix", "app", "test"}},
		"a shell script under npm": {npm("./test.sh", "test.sh", "#!/bin/sh\nexport "+options+"\njest"), npmTest},
		"env":                      {npm(""), []string{"env", options, "node_modules/.bin/jest"}},
		"Python under npm":         {npm("PYTHONPATH=src " + aiohttp), npmTest},
		"a Makefile": {map[string]string{"Makefile": "test:\n\tPYTHONPATH=src " + aiohttp},
			[]string{"make", "test"}},
		"pytest": {map[string]string{"src/own.py": "", "test_it.py": "import http.client, own\ndef test_it():\n" +
			"    c = http.client.HTTPSConnection('api2.qasemail.qas.com')\n" +
			"    c.request('GET', '" + strings.SplitN(validateURL, ".com", 2)[1] + "')\n    c.getresponse()"},
			shell("PYTHONPATH=src pytest -q test_it.py")},
		"a child of Python": {map[string]string{"parent.py": "import os, subprocess, sys\n" +
			"subprocess.check_call([sys.executable, *sys.argv[1:]], env={**os.environ, 'PYTHONPATH': 'src'})"},
			[]string{python, "parent.py", "client.py", "aiohttp", sendURL}},
		"RUBYOPT":  {nil, shell("RUBYOPT=-W0 ruby client.rb http " + sendURL)},
		"PERL5OPT": {nil, shell("PERL5OPT=-w perl client.pl lwp " + sendURL)},
		"JAVA_TOOL_OPTIONS": {nil,
			shell(`JAVA_TOOL_OPTIONS=-Xmx200m "$@"`, client(t, "java HttpClient", sendURL)...)},
		"a version manager's wrapper, which searches the PATH anew": {map[string]string{
			"shims/ruby": "#!/bin/sh\nPATH=$(echo \"$PATH\" | sed 's/shims://') exec ruby \"$@\"",
		}, shell(`PATH=${PATH%%:*}:shims:${PATH#*:} RUBYOPT=-W0 ruby client.rb http ` + sendURL)},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rig.Exits(t, runIn(t, project(t, c.files), reached, c.command...), 0)
		})
	}
}

func TestInteropACommandThatPassesOnOnlyAHooksVariableIsStillSteered(t *testing.T) {
	for name, variables := range map[string]string{
		"node fetch":     `NODE_OPTIONS="$NODE_OPTIONS" NODE_EXTRA_CA_CERTS="$NODE_EXTRA_CA_CERTS"`,
		"python aiohttp": `PYTHONPATH="$PYTHONPATH"`,
		"ruby http":      `RUBYOPT="$RUBYOPT"`,
		"perl lwp":       `PERL5OPT="$PERL5OPT" PERL_LWP_SSL_CA_FILE="$PERL_LWP_SSL_CA_FILE"`,
		"php stream":     `PHP_INI_SCAN_DIR="$PHP_INI_SCAN_DIR"`,
	} {
		for _, flag := range []string{"", " --isolate"} {
			t.Run(name+flag, func(t *testing.T) {
				t.Parallel()
				command := shell("env -i "+variables+` "$@"`, client(t, name, sendURL)...)
				rig.Exits(t, run(t, reached+flag, command...), 0)
			})
		}
	}
}

func TestInteropOpenBasedirInAFileForAnotherTargetLeavesPHPItsHook(t *testing.T) {
	t.Parallel()
	dir := project(t, map[string]string{
		"Makefile":       "test:\n\tphp client.php stream " + sendURL + "\ndeploy:\n\tcp production.ini dist",
		"production.ini": "open_basedir = /srv",
	})
	rig.Exits(t, runIn(t, dir, reached, "make", "test"), 0)
}

func TestInteropACommandThatReplacesNoVariableKeepsItsPath(t *testing.T) {
	t.Parallel()
	const look = `NODE_OPTIONS="$NODE_OPTIONS --no-warnings" PYTHONPATH=src:${PYTHONPATH} which node python3`
	rig.Contains(t, rig.Exits(t, runIn(t, t.TempDir(), "", shell(look)...), 0), "/usr/bin/node\n/usr/bin/python3\n")
}
