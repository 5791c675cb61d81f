package cli

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"
)

// neighbours returns the HTTP URLs of the servers that were started as this process was: from the same file, in the
// same folder and network, and with the same variables for the address. That is how a container's server relates to
// its health check. It reads their command lines in Linux's /proc, so a server need write nothing for it.
func neighbours() (urls []string) {
	processes, _ := filepath.Glob("/proc/[0-9]*") // the pattern is well-formed
	for _, process := range processes {
		if !shares(process, "exe") || !shares(process, "cwd") || !shares(process, "ns/net") {
			continue
		}
		if url := servedBy(process); url != "" {
			urls = append(urls, url)
		}
	}
	return urls
}

// shares reports whether a link in a process's folder leads where ours does.
func shares(process, link string) bool {
	its, itsErr := os.Stat(filepath.Join(process, link))
	ours, ourErr := os.Stat(filepath.Join("/proc/self", link))
	return itsErr == nil && ourErr == nil && os.SameFile(its, ours)
}

// servedBy is empty for a process that runs another command, or that our own variables do not describe.
func servedBy(process string) (url string) {
	args, variables := procList(process, "cmdline"), map[string]string{}
	for _, entry := range procList(process, "environ") {
		name, value, _ := strings.Cut(entry, "=")
		variables[name] = value
	}
	if len(args) == 0 { // it has just ended
		return ""
	}
	cmd, rest, err := newRoot(io.Discard).Find(args[1:])
	if err != nil || cmd.HasParent() && cmd.Name() != "serve" {
		return ""
	}
	flags, getenv := cmd.Flags(), func(name string) string { return variables[name] }
	if errors.Join(cmd.ParseFlags(rest), readVariables(flags, getenv)) != nil {
		return ""
	}
	host, port := flags.Lookup("host"), flags.Lookup("http-port")
	for _, f := range []*pflag.Flag{host, port} {
		if ours := valueOf(f, os.Getenv); ours != "" && ours != valueOf(f, getenv) {
			return ""
		}
	}
	return httpURL(host.Value.String(), port.Value.String())
}

// procList reads a file whose entries each end with a zero byte.
func procList(process, file string) []string {
	content, _ := os.ReadFile(filepath.Join(process, file)) // a process that has ended has no entries
	entries := strings.Split(string(content), "\x00")
	return entries[:len(entries)-1]
}
