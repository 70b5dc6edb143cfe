// addProductPlain on eight lanes, and then on one.

#include "textflag.h"
#include "go_asm.h"

// func addProductAVX2(dst, src *float64, width int, entries *entry, n int)
TEXT ·addProductAVX2(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), R8
	MOVQ src+8(FP), R9
	MOVQ width+16(FP), R10
	MOVQ entries+24(FP), BX
	MOVQ n+32(FP), CX
	SHLQ $3, R10             // the bytes of a row
	MOVQ R10, R11
	ANDQ $-64, R11           // and of its whole eights

next:
	MOVL         entry_to(BX), DI
	MOVL         entry_from(BX), SI
	IMULQ        R10, DI
	IMULQ        R10, SI
	ADDQ         R8, DI
	ADDQ         R9, SI
	VBROADCASTSD entry_value(BX), Y0
	XORQ         AX, AX
	CMPQ         AX, R11
	JEQ          one

eight:
	VMULPD  (SI)(AX*1), Y0, Y1
	VMULPD  32(SI)(AX*1), Y0, Y2
	VADDPD  (DI)(AX*1), Y1, Y1
	VADDPD  32(DI)(AX*1), Y2, Y2
	VMOVUPD Y1, (DI)(AX*1)
	VMOVUPD Y2, 32(DI)(AX*1)
	ADDQ    $64, AX
	CMPQ    AX, R11
	JLT     eight

one:
	CMPQ   AX, R10
	JEQ    done
	VMULSD (SI)(AX*1), X0, X1
	VADDSD (DI)(AX*1), X1, X1
	VMOVSD X1, (DI)(AX*1)
	ADDQ   $8, AX
	JMP    one

done:
	ADDQ $entry__size, BX
	DECQ CX
	JNZ  next
	VZEROUPPER
	RET
