package dropin

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
)

const phpVariable = "PHP_INI_SCAN_DIR"

// PHPSettings are those that the php on the PATH has without mockmail, by name. One with no value is left out.
type PHPSettings map[string]string

const phpAnswerTimeout = 5 * time.Second

var phpSetting = regexp.MustCompile(`(?m)^(open_basedir|disable_functions|curl\.cainfo|openssl\.cafile) => (.*) => `)

// AskPHP starts to have PHP list its settings, since only it knows which ini files it reads. That takes about as long
// as mockmail's own start. The function that it returns waits for the answer, and can be called again.
func (own Settings) AskPHP() func() PHPSettings {
	answer := sync.OnceValue(func() PHPSettings { return askPHP(Setup{Own: own}.Environ(nil)) })
	go answer()
	return answer
}

func askPHP(environ []string) PHPSettings {
	ctx, cancel := context.WithTimeout(context.Background(), phpAnswerTimeout)
	defer cancel()
	php := exec.CommandContext(ctx, "php", "-i")
	php.Env, php.WaitDelay = environ, time.Second
	info, _ := php.Output() // most machines have no PHP
	settings := PHPSettings{}
	for _, row := range phpSetting.FindAllStringSubmatch(string(info), -1) {
		if row[2] != "no value" {
			settings[row[1]] = row[2]
		}
	}
	return settings
}

// phpObstacle matches the settings under which the hook must be left out. With open_basedir, to load it is a fatal
// error. Without get_cfg_var, it cannot find the user's own auto_prepend_file.
var phpObstacle = regexp.MustCompile(`(open_basedir)]?\s*=[ \t]*["']?[^\s"']|(disable_functions)]?\s*=.*get_cfg_var`)

// phpObstacleIn is the name of such a setting in a text, or empty.
func phpObstacleIn(text string) string {
	if match := phpObstacle.FindStringSubmatch(text); match != nil {
		return match[1] + match[2]
	}
	return ""
}

func (s PHPSettings) obstacle() string {
	return phpObstacleIn("open_basedir=" + s["open_basedir"] + "\ndisable_functions=" + s["disable_functions"])
}

func withoutPHPHook(source, setting string) string {
	return source + " sets " + setting + ", so PHP runs without its hook: curl is steered, and streams are not"
}

// phpTrust and phpHook first note the values so far, for the hook to keep in force.
const (
	phpTrust = `mockmail.folder = "%s"
mockmail.own_curl_cainfo = ${curl.cainfo}
mockmail.own_openssl_cafile = ${openssl.cafile}
curl.cainfo = "%s"
openssl.cafile = "%[2]s"
`
	phpHook = `mockmail.own_prepend = ${auto_prepend_file}
auto_prepend_file = "%s"
`
)

func escapeForPHP(text string) string {
	return strings.NewReplacer(`\`, `\\`, `"`, `\"`, `$`, `\$`).Replace(text)
}

// phpHookSettings is the ini file of the hooks' folder.
func phpHookSettings(hookDir string) []byte {
	return fmt.Appendf(nil, phpHook, escapeForPHP(filepath.Join(hookDir, "prepend.php")))
}

// php adds the CA, and the hook unless it is not needed, or would break the program.
func (b *builder) php() {
	own := slices.Concat(readCertificates(b.ownPHP["curl.cainfo"]), []byte("\n"),
		readCertificates(b.ownPHP["openssl.cafile"]))
	bundle := b.file("php.pem", slices.Concat(b.CA, b.roots, []byte("\n"), own))
	b.file("mockmail.ini", fmt.Appendf(nil, phpTrust, escapeForPHP(b.dir), escapeForPHP(bundle)))
	b.set(phpVariable, b.phpFolders(!b.Isolated && b.ownPHP.obstacle() == ""))
}

// phpFolders are those whose ini files PHP is to read. An empty entry stands for the one that it reads by default.
func (b *builder) phpFolders(withHook bool) string {
	folders := []string{b.Own.get(phpVariable), b.dir}
	if withHook {
		folders = append(folders, b.hookDir)
	}
	return strings.Join(folders, string(os.PathListSeparator))
}
