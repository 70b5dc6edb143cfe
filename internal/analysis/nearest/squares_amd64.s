// squaresPlain in AVX2, for four points at a time. n is a positive multiple of four.

#include "textflag.h"

// LOCATE sets a register to the address of a point, whose number is at that offset from BX.
#define LOCATE(offset, R) MOVL offset(BX), R; IMULQ DX, R; ADDQ R12, R

// ADD_SQUARES takes eight coordinates of a point, against those in Y4.
#define ADD_SQUARES(R, SUM) VSUBPS (R)(AX*1), Y4, Y5; VMULPS Y5, Y5, Y5; VADDPS Y5, SUM, SUM

TEXT ·squaresAVX2(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ from+8(FP), SI
	MOVQ points+16(FP), R12
	MOVQ pointBytes+24(FP), DX
	MOVQ to+32(FP), BX
	MOVQ n+40(FP), CX

nextGroup:
	LOCATE(0, R8)
	LOCATE(4, R9)
	LOCATE(8, R10)
	LOCATE(12, R11)
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3
	XORQ   AX, AX

nextAxes:
	VMOVUPS (SI)(AX*1), Y4
	ADD_SQUARES(R8, Y0)
	ADD_SQUARES(R9, Y1)
	ADD_SQUARES(R10, Y2)
	ADD_SQUARES(R11, Y3)
	ADDQ    $32, AX
	CMPQ    AX, DX
	JB      nextAxes

	VHADDPS      Y1, Y0, Y0
	VHADDPS      Y3, Y2, Y2
	VHADDPS      Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPS       X1, X0, X0
	VMOVUPS      X0, (DI)
	ADDQ         $16, DI
	ADDQ         $16, BX
	SUBQ         $4, CX
	JNZ          nextGroup
	VZEROUPPER
	RET
