// lookup.runPlain on four lanes.

#include "textflag.h"
#include "go_asm.h"

// func lookupAVX2(l *lookup, cols *uint32, counts, out *float64, n int, minSquare float64) (missing uint64)
TEXT ·lookupAVX2(SB), NOSPLIT, $0-56
	MOVQ         l+0(FP), R8
	MOVQ         cols+8(FP), SI
	MOVQ         counts+16(FP), DX
	MOVQ         out+24(FP), DI
	MOVQ         n+32(FP), R10
	VBROADCASTSD minSquare+40(FP), Y10
	MOVQ         lookup_table(R8), R9
	VPBROADCASTD lookup_stride(R8), X11
	VPBROADCASTD lookup_depth(R8), X12
	VPCMPEQD     Y13, Y13, Y13           // -1
	VPSLLQ       $63, Y13, Y14           // the sign bit
	XORQ         BX, BX
	XORQ         CX, CX

loop:
	VMOVUPD     (DX)(CX*8), Y0
	VCVTTPD2DQY Y0, X1
	VPADDD      X13, X1, X1    // x - 1
	VMOVDQU     (SI)(CX*4), X2

	// A lane outside the tables loads two zeros, which then count as a tie.
	VPMAXUD   X12, X1, X3
	VPCMPEQD  X1, X3, X3
	VPMAXUD   X11, X2, X4
	VPCMPEQD  X2, X4, X4
	VPOR      X4, X3, X3
	VPXOR     X13, X3, X3
	VPMOVSXDQ X3, Y3
	VMOVDQA   Y3, Y4

	VPMULLD    X11, X1, X5
	VPADDD     X2, X5, X5
	VPXOR      Y6, Y6, Y6
	VPXOR      Y7, Y7, Y7
	VGATHERDPD Y3, lookup_rowSums(R8)(X1*8), Y6
	VGATHERDPD Y4, (R9)(X5*8), Y7
	VSUBPD     Y7, Y6, Y6                       // c
	VMULPD     Y6, Y6, Y7
	VCMPPD     $1, Y10, Y7, Y7                  // c² < minSquare

	CMPB    lookup_root(R8), $0
	JEQ     store
	VANDNPD Y6, Y14, Y8
	VSQRTPD Y8, Y8
	VANDPD  Y14, Y6, Y6
	VORPD   Y8, Y6, Y6

store:
	VBLENDVPD Y7, Y0, Y6, Y6
	VMOVUPD   Y6, (DI)(CX*8)
	VMOVMSKPD Y7, AX
	SHLQ      CX, AX
	ORQ       AX, BX
	ADDQ      $4, CX
	CMPQ      CX, R10
	JLT       loop

	VZEROUPPER
	MOVQ BX, missing+48(FP)
	RET
