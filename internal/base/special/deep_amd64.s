//go:build !amd64.v3

// deepRise on four lanes. Each operation is that of the Go version, in its order.

#include "textflag.h"

#define K(i) (32*i)(R8)
#define HALF K(0)
#define ONE K(1)
#define EIGHT K(4)

// out = rising8(z). Uses Y14 and Y15.
#define RISING8(z, out) \
	VADDPD K(3), z, Y14;   \
	VMULPD z, Y14, Y14;    \
	VADDPD K(2), Y14, out; \
	VMULPD Y14, out, out;  \
	VADDPD K(5), Y14, Y15; \
	VADDPD K(6), Y14, Y14; \
	VMULPD Y14, Y15, Y15;  \
	VMULPD Y15, out, out

#define HORNER(i, out) \
	VADDPD K(i), out, out; \
	VMULPD Y15, out, out

// out = stirling(r). Uses Y15.
#define STIRLING(r, out) \
	VMULPD r, r, Y15;       \
	VMULPD K(17), Y15, out; \
	HORNER(16, out);        \
	HORNER(15, out);        \
	HORNER(14, out);        \
	HORNER(13, out);        \
	VADDPD K(12), out, out; \
	VMULPD r, out, out

// u = log1p(u). Uses Y11 to Y15.
#define LOG1P(u) \
	VADDPD     ONE, u, Y11;           \
	VPSRLQ     $43, Y11, Y12;         \
	VPAND      K(20), Y12, Y12;       \
	VPCMPEQD   Y15, Y15, Y15;         \
	VPXOR      Y13, Y13, Y13;         \
	VGATHERQPD Y15, (R9)(Y12*8), Y13; \
	VPCMPEQD   Y15, Y15, Y15;         \
	VPXOR      Y14, Y14, Y14;         \
	VGATHERQPD Y15, 8(R9)(Y12*8), Y14; \
	VPAND      K(21), Y11, Y12;       \
	VPSUBQ     ONE, Y12, Y12;         \
	VPSUBQ     Y12, Y13, Y13;         \ // scale
	VPSRLQ     $52, Y11, Y11;         \
	VPOR       K(18), Y11, Y11;       \
	VSUBPD     K(19), Y11, Y11;       \ // the exponent, as a float
	VMULPD     K(7), Y11, Y11;        \
	VADDPD     Y14, Y11, Y11;         \
	VMULPD     Y13, u, u;             \
	VSUBPD     ONE, Y13, Y13;         \
	VADDPD     Y13, u, u;             \ // r
	VMULPD     u, u, Y12;             \
	VMULPD     K(9), u, Y13;          \
	VSUBPD     K(10), Y13, Y13;       \
	VMULPD     K(11), Y12, Y14;       \
	VSUBPD     Y14, Y13, Y13;         \
	VMULPD     Y12, Y13, Y13;         \
	VMULPD     K(8), u, Y14;          \
	VSUBPD     HALF, Y14, Y14;        \
	VADDPD     Y14, Y13, Y13;         \
	VMULPD     Y12, Y13, Y13;         \
	VADDPD     Y13, u, u;             \
	VADDPD     Y11, u, u

// func deepRisesAVX2(b, delta, x *[DeepRun]float64, n int, constants *[22][4]float64)
TEXT ·deepRisesAVX2(SB), NOSPLIT, $0-40
	MOVQ b+0(FP), SI
	MOVQ delta+8(FP), DX
	MOVQ x+16(FP), DI
	MOVQ n+24(FP), CX
	MOVQ constants+32(FP), R8
	LEAQ ·logTable(SB), R9
	XORQ AX, AX

loop:
	VMOVUPD (SI)(AX*8), Y0 // b
	VMOVUPD (DX)(AX*8), Y1 // delta
	VMOVUPD (DI)(AX*8), Y2 // x
	VADDPD  Y1, Y0, Y3     // a

	RISING8(Y3, Y4)
	RISING8(Y0, Y5)
	VSUBPD Y5, Y4, Y4
	VDIVPD Y5, Y4, Y4
	LOG1P(Y4)         // sum

	VADDPD  EIGHT, Y3, Y3
	VADDPD  EIGHT, Y0, Y0
	VSUBPD  EIGHT, Y2, Y2
	VMOVUPD ONE, Y9
	VDIVPD  Y3, Y9, Y5    // ra
	VDIVPD  Y0, Y9, Y6    // rb
	VADDPD  Y2, Y3, Y7
	VDIVPD  Y7, Y9, Y7    // rax
	VADDPD  Y2, Y0, Y8
	VDIVPD  Y8, Y9, Y8    // rbx

	STIRLING(Y7, Y9)
	STIRLING(Y8, Y10)
	VSUBPD Y10, Y9, Y9
	STIRLING(Y5, Y10)
	STIRLING(Y6, Y11)
	VSUBPD Y11, Y10, Y10
	VSUBPD Y10, Y9, Y9
	VADDPD Y9, Y4, Y4

	VMULPD Y1, Y8, Y8
	LOG1P(Y8)
	VMULPD Y2, Y8, Y8
	VADDPD Y8, Y4, Y4

	VMULPD Y2, Y5, Y5
	LOG1P(Y5)
	VMULPD Y1, Y5, Y5

	VMULPD Y2, Y1, Y1
	VMULPD Y6, Y1, Y1
	VMULPD Y7, Y1, Y1
	LOG1P(Y1)
	VSUBPD HALF, Y0, Y0
	VMULPD Y0, Y1, Y1

	VSUBPD  Y1, Y5, Y5
	VADDPD  Y5, Y4, Y4
	VMOVUPD Y4, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     loop

	VZEROUPPER
	RET
