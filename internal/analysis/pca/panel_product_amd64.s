// addSixPlain for each precision, in AVX2 with fused multiply-add. It takes a quarter of the panels' width at a time, for which six rows
// of sums fit the registers. DX and R10 point at the weights of the first and the fourth, and R8 is between two.

#include "textflag.h"

#define SIX(STEP, FMA, ADD, BROADCAST) \
	STEP(0, (DX), Y0, Y1, FMA, ADD, BROADCAST);             \
	STEP(256, (DX)(R8*1), Y2, Y3, FMA, ADD, BROADCAST);     \
	STEP(512, (DX)(R8*2), Y4, Y5, FMA, ADD, BROADCAST);     \
	STEP(768, (R10), Y6, Y7, FMA, ADD, BROADCAST);          \
	STEP(1024, (R10)(R8*1), Y8, Y9, FMA, ADD, BROADCAST);   \
	STEP(1280, (R10)(R8*2), Y10, Y11, FMA, ADD, BROADCAST)

#define START(at, weight, A, B, FMA, ADD, BROADCAST) VXORPS A, A, A; VXORPS B, B, B
#define TERM(at, weight, A, B, FMA, ADD, BROADCAST) \
	BROADCAST weight, Y14; FMA Y12, Y14, A; FMA Y13, Y14, B
#define STORE(at, weight, A, B, FMA, ADD, BROADCAST) \
	ADD (at)(DI), A, A; VMOVUPS A, (at)(DI); ADD (at+32)(DI), B, B; VMOVUPS B, (at+32)(DI)

#define ADDSIX(FMA, ADD, BROADCAST) \
	MOVQ sum+0(FP), DI;              \
	MOVQ p+8(FP), BX;                \
	MOVQ down+24(FP), R8;            \
	MOVQ across+32(FP), R9;          \
	MOVQ $4, R11;                    \
quarter:                             \
	MOVQ BX, SI;                     \
	MOVQ weights+16(FP), DX;         \
	LEAQ (DX)(R8*2), R10;            \
	ADDQ R8, R10;                    \
	MOVQ n+40(FP), CX;               \
	SIX(START, FMA, ADD, BROADCAST); \
next:                                \
	VMOVUPS (SI), Y12;               \
	VMOVUPS 32(SI), Y13;             \
	SIX(TERM, FMA, ADD, BROADCAST);  \
	ADDQ $256, SI;                   \
	ADDQ R9, DX;                     \
	ADDQ R9, R10;                    \
	DECQ CX;                         \
	JNZ  next;                       \
	SIX(STORE, FMA, ADD, BROADCAST); \
	ADDQ $64, DI;                    \
	ADDQ $64, BX;                    \
	DECQ R11;                        \
	JNZ  quarter;                    \
	VZEROUPPER;                      \
	RET

TEXT ·addSix32(SB), NOSPLIT, $0-48
	ADDSIX(VFMADD231PS, VADDPS, VBROADCASTSS)

TEXT ·addSix64(SB), NOSPLIT, $0-48
	ADDSIX(VFMADD231PD, VADDPD, VBROADCASTSD)
