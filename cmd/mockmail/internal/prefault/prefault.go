// Package prefault shortens start-up on linux/amd64, and does nothing elsewhere.
//
// Our libraries fill about 400 pages of heap as they are initialised. In a virtual
// machine, asking the kernel for all of them at once saves a millisecond over a
// fault for each. That has to come first, and only a package with no imports is
// initialised before gofakeit's data: hence assembly in place of package syscall.
package prefault
