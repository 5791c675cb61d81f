package dropin

import (
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// notLoadedFile is where a hook that fails adds a line. If the file is missing, the line goes to standard error.
const notLoadedFile = "not-loaded"

// Client is an environment for the commands that mockmail itself starts. It fits the environment to each command, and
// knows which of their programs went without a hook. It is not safe for concurrent use.
type Client struct {
	built     *builder
	notLoaded []string
	causes    []string
}

// NewClient writes the files of an environment under a folder of the caller's, and lets other users pass through that
// folder. They cannot list it, so they cannot make the client's folder anew for a program that outlives it.
func (s Setup) NewClient(folder string) (*Client, error) {
	parent := filepath.Join(folder, rand.Text()[:16])
	b, err := s.build(parent)
	if err != nil {
		return nil, err
	}
	c := &Client{built: b}
	if err := errors.Join(os.WriteFile(c.notLoadedPath(), nil, 0o600),
		os.Chmod(parent, 0o711), os.Chmod(folder, 0o711)); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNotWritten, err)
	}
	return c, nil
}

func (c *Client) notLoadedPath() string {
	return filepath.Join(c.built.dir, privateFolder, notLoadedFile)
}

// Environ is the whole environment for a command.
func (c *Client) Environ() []string { return c.built.Environ(c.built.variables) }

// Fit changes the environment of a command that has Environ, by what its command line and its scripts show.
func (c *Client) Fit(command *exec.Cmd) {
	scripts := scriptsOf(command.Args)
	c.wrap(command, scripts)
	if c.built.Isolated { // nothing can escape, and PHP and Node have no hook
		return
	}
	c.fitNode(command)
	c.fitJava(command, scripts)
	c.fitPHP(command, scripts)
	if turnsTaintOn(c.built.Own.get("PERL5OPT")) {
		c.note("PERL5OPT turns on taint checks, under which Perl loads no hook", true)
	}
	for _, s := range scripts {
		for _, o := range obstacles {
			if o.isIn(s.text) {
				c.note(s.source+" "+o.what, o.warn && s.certain)
			}
		}
		if switchesUser.MatchString(s.text) && !openToAll(c.built.dir) {
			c.note(s.source+" changes the user, and other users cannot enter the temporary folder (TMPDIR), "+
				"so their programs cannot reach mockmail", s.certain)
		}
	}
}

// note keeps a possible cause of a run without traffic. With warn, a program has surely gone without its hook.
func (c *Client) note(cause string, warn bool) {
	if c.built.Isolated {
		return
	}
	c.causes = append(c.causes, cause)
	if warn {
		c.notLoaded = append(c.notLoaded, cause)
	}
}

func (c *Client) noteReplacement(r replacement, variable string, byPath bool) {
	consequence := ", which has mockmail's settings"
	if byPath {
		consequence = " and starts " + r.program + " by its path, so that loads no hook"
	}
	c.note(fmt.Sprintf("%s replaces %s%s; keep the old value in it, as $%[2]s", r.source, variable, consequence),
		byPath && r.certain)
}

// wrap puts the wrappers on the PATH for each variable that a script replaces.
func (c *Client) wrap(command *exec.Cmd, scripts []script) {
	var wrapped, folders []string
	for _, variable := range slices.Sorted(maps.Keys(wrappedPrograms)) {
		replaced := replacements(scripts, variable)
		for _, r := range replaced {
			c.noteReplacement(r, variable, passesWrappers(r.program, variable))
		}
		needed := replaced != nil || variable == nodeVariable &&
			slices.ContainsFunc(scripts, func(s script) bool { return nodePermissionFlag.MatchString(s.text) })
		folder := wrapperFolder(c.built.hookDir, variable)
		if _, err := os.Stat(folder); needed && err == nil {
			wrapped, folders = append(wrapped, variable), append(folders, folder)
		}
	}
	if path := c.built.Own.get("PATH"); wrapped != nil && path != "" {
		command.Env = append(command.Env, wrappedVariable+"="+strings.Join(wrapped, ","),
			"PATH="+strings.Join(append(folders, path), string(os.PathListSeparator)))
	}
}

var nodeProgram = regexp.MustCompile(`(^|[\\/])node(\.exe)?$`)

// fitNode lets a command that is Node itself read the hook under the permission model, even where no wrapper runs.
func (c *Client) fitNode(command *exec.Cmd) {
	flags := command.Args[1:]
	if end := slices.IndexFunc(flags, func(arg string) bool { return !strings.HasPrefix(arg, "-") }); end >= 0 {
		flags = flags[:end]
	}
	if nodeProgram.MatchString(command.Args[0]) && slices.ContainsFunc(flags, nodePermissionFlag.MatchString) {
		for _, v := range c.built.variables {
			if v.Name == nodeVariable {
				command.Env = append(command.Env, v.Name+"="+v.Value+" "+c.built.nodePermission())
			}
		}
	}
}

// fitJava gives Java 9 and later the options through a second variable, if a script replaces the first.
func (c *Client) fitJava(command *exec.Cmd, scripts []script) {
	replaced := replacements(scripts, javaVariable)
	for _, r := range replaced {
		c.noteReplacement(r, javaVariable, false)
	}
	if replaced != nil {
		options := strings.TrimSpace(c.built.Own.get(secondJavaVariable) + " " + c.built.javaOptions)
		command.Env = append(command.Env, secondJavaVariable+"="+options)
	}
}

// fitPHP leaves the hook out where it would break the program.
func (c *Client) fitPHP(command *exec.Cmd, scripts []script) {
	for _, r := range replacements(scripts, phpVariable) {
		c.note(r.source+" replaces "+phpVariable+", so PHP has neither mockmail's hook nor its CA; "+
			"keep the old value in it, as $"+phpVariable, r.certain)
	}
	inScript := slices.IndexFunc(scripts, func(s script) bool { return phpObstacleIn(s.text) != "" })
	usesPHP := slices.ContainsFunc(scripts, func(s script) bool { return startsPHP.MatchString(s.text) })
	switch {
	case inScript >= 0:
		c.note(withoutPHPHook(scripts[inScript].source, phpObstacleIn(scripts[inScript].text)), true)
	case c.built.ownPHP.obstacle() != "":
		c.note(withoutPHPHook("php.ini", c.built.ownPHP.obstacle()), usesPHP)
	default:
		return
	}
	command.Env = append(command.Env, phpVariable+"="+c.built.phpFolders(false))
	if usesPHP && c.built.Relay != "" { // as the hook would, so that curl still reaches other hosts
		for _, name := range proxyNames {
			command.Env = append(command.Env, name+"="+c.built.Relay)
		}
	}
}

// maxReported bounds what the hooks' lines can add to a summary.
const maxReported = 10

// NotLoaded says, once for each cause, which programs have gone without their hook so far.
func (c *Client) NotLoaded() []string {
	if c.built.Isolated { // a program needs no hook to stay away from the real vendors
		return nil
	}
	text, _ := os.ReadFile(c.notLoadedPath()) // the command may have cleared the temporary folder
	reported := distinct(strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' }))
	return distinct(slices.Concat(c.notLoaded, reported[:min(len(reported), maxReported)]))
}

// UnsteeredCauses is all that is known to have stood between the commands and mockmail, or that may have.
func (c *Client) UnsteeredCauses() []string { return distinct(slices.Concat(c.NotLoaded(), c.causes)) }

func distinct(lines []string) (kept []string) {
	for _, line := range lines {
		if !slices.Contains(kept, line) {
			kept = append(kept, line)
		}
	}
	return kept
}
