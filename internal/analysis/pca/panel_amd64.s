// gatherPlain and scatterPlain for each precision, in AVX2 and in AVX-512. One row of a panel
// stays in registers. Products and sums are rounded apart, so the results are those of the Go versions.

#include "textflag.h"

// These take a step for each part of a row: its offset, its register, that of the weight, and a spare one.
#define AVX2(STEP) \
	STEP(0, Y0, Y8, Y9);   STEP(32, Y1, Y8, Y9);  STEP(64, Y2, Y8, Y9);  STEP(96, Y3, Y8, Y9); \
	STEP(128, Y4, Y8, Y9); STEP(160, Y5, Y8, Y9); STEP(192, Y6, Y8, Y9); STEP(224, Y7, Y8, Y9)
#define AVX512(STEP) \
	STEP(0, Z0, Z8, Z9); STEP(64, Z1, Z8, Z9); STEP(128, Z2, Z8, Z9); STEP(192, Z3, Z8, Z9)

// The caller's row is at DI, and the current row of the panel at SI+AX.
#define ZERO(at, R, W, T)      VXORPS R, R, R
#define LOAD(at, R, W, T)      VMOVUPS at(DI), R
#define GATHER32(at, R, W, T)  VMULPS at(SI)(AX*1), W, T; VADDPS T, R, R
#define GATHER64(at, R, W, T)  VMULPD at(SI)(AX*1), W, T; VADDPD T, R, R
#define SCATTER32(at, R, W, T) VMULPS R, W, T; VADDPS at(SI)(AX*1), T, T; VMOVUPS T, at(SI)(AX*1)
#define SCATTER64(at, R, W, T) VMULPD R, W, T; VADDPD at(SI)(AX*1), T, T; VMOVUPD T, at(SI)(AX*1)
#define ADD32(at, R, W, T)     VADDPS at(DI), R, R; VMOVUPS R, at(DI)
#define ADD64(at, R, W, T)     VADDPD at(DI), R, R; VMOVUPD R, at(DI)
#define KEEP(at, R, W, T)

// These read a row index into AX, and step to the next.
#define NEAR MOVWLZX (BX), AX; ADDQ $2, BX
#define FAR  MOVL (BX), AX; ADDQ $4, BX

// LOOP takes the steps BEFORE, then EACH for each of the CX entries, whose weights have that size, then AFTER.
#define LOOP(next, PARTS, W, PLACE, BROADCAST, size, BEFORE, EACH, AFTER) \
	PARTS(BEFORE);     \
next:                  \
	PLACE;             \
	SHLQ $8, AX;       \
	BROADCAST (DX), W; \
	PARTS(EACH);       \
	ADDQ $size, DX;    \
	DECQ CX;           \
	JNZ  next;         \
	PARTS(AFTER);      \
	VZEROUPPER;        \
	RET

#define KERNEL(PLACE, BROADCAST, size, BEFORE, EACH, AFTER) \
	MOVQ p+0(FP), SI;        \
	MOVQ row+8(FP), DI;      \
	MOVQ at+16(FP), BX;      \
	MOVQ weights+24(FP), DX; \
	MOVQ n+32(FP), CX;       \
	CMPB ·useAVX512(SB), $0; \
	JNE  wide;               \
	LOOP(next, AVX2, Y8, PLACE, BROADCAST, size, BEFORE, EACH, AFTER); \
wide:                        \
	LOOP(nextWide, AVX512, Z8, PLACE, BROADCAST, size, BEFORE, EACH, AFTER)

TEXT ·gather32(SB), NOSPLIT, $0-40
	KERNEL(NEAR, VBROADCASTSS, 4, ZERO, GATHER32, ADD32)

TEXT ·gather64(SB), NOSPLIT, $0-40
	KERNEL(NEAR, VBROADCASTSD, 8, ZERO, GATHER64, ADD64)

TEXT ·scatter32(SB), NOSPLIT, $0-40
	KERNEL(NEAR, VBROADCASTSS, 4, LOAD, SCATTER32, KEEP)

TEXT ·scatter64(SB), NOSPLIT, $0-40
	KERNEL(NEAR, VBROADCASTSD, 8, LOAD, SCATTER64, KEEP)

TEXT ·gatherFar64(SB), NOSPLIT, $0-40
	KERNEL(FAR, VBROADCASTSD, 8, ZERO, GATHER64, ADD64)
