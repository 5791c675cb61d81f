//go:build unix

package dropin

import (
	"io/fs"
	"os"
	"syscall"
)

const othersCanWrite = 0o022

func owner(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Uid) }

func onlyWeCanWrite(folder fs.FileInfo) bool {
	return owner(folder) == os.Geteuid() && folder.Mode()&othersCanWrite == 0
}

// onlyOwnersCanReplace reports whether what we put into a folder is safe from every other user but root.
func onlyOwnersCanReplace(folder fs.FileInfo) bool {
	return (owner(folder) == os.Geteuid() || owner(folder) == 0) &&
		(folder.Mode()&othersCanWrite == 0 || folder.Mode()&fs.ModeSticky != 0)
}
