#include "textflag.h"

#define SYS_madvise 28
#define MADV_POPULATE_WRITE 23

// func populate(page *byte, bytes uintptr)
TEXT ·populate(SB), NOSPLIT, $0-16
	MOVQ page+0(FP), DI
	MOVQ bytes+8(FP), SI
	MOVQ $MADV_POPULATE_WRITE, DX
	MOVQ $SYS_madvise, AX
	SYSCALL
	RET
