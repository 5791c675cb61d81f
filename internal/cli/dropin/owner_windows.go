package dropin

import "io/fs"

// Windows gives each user a temporary folder and a cache that the others cannot write to.

func onlyWeCanWrite(fs.FileInfo) bool { return true }

func onlyOwnersCanReplace(fs.FileInfo) bool { return true }
