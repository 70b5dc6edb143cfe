package tree_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"dmkit/internal/testkit"
	"dmkit/pkg/tree"
)

func read(text string) (*tree.Outline, error) { return tree.ReadNewick("in", strings.NewReader(text)) }

func write(o *tree.Outline) string {
	var b strings.Builder
	testkit.Check(o.WriteNewick(&b))
	return b.String()
}

func TestNewickAsWritten(t *testing.T) {
	for text, want := range map[string]string{
		"[&U] (a_b:1e-09,'c:;(),d':0.1,'it''s')root:0;":                  "(a_b,'c:;(),d','it''s')root;\n",
		"((A:1[&&NHX:S=x:D=N],B[x[y]]:2)0.95:1,\r\n (C , D)[100]\n,E)\n": "((A,B)0.95,(C,D),E);\n",
		"(Homo sapiens:0.1\n23,5'UTR:[&rate=1]2:95,);":                   "('Homo sapiens','5''UTR',);\n",
		"(((A)));": "(((A)));\n",
	} {
		if o, err := read(text); err != nil || write(o) != want {
			t.Errorf("%q: %v, %v", text, o, err)
		}
	}
}

func TestBadNewick(t *testing.T) {
	for text, want := range map[string]string{
		"(A,\n(B,A));":  `in:2:4: the tip "A" is repeated`,
		"(A,(B,C);":     "in:1:1: this ( is never closed",
		"(A,B));":       "in:1:6: this ) is outside all brackets",
		"(A,'B);":       "in:1:4: this quote is never closed",
		"(A,B[x);":      "in:1:5: this comment is never closed",
		"(A:x,B);":      `in:1:4: "x" is not a branch length`,
		"(A,B);(A,B);":  "in:1:7: there is more after the tree",
		"((A,B)(C,D));": `in:1:7: "(" is out of place`,
		"#NEXUS\n":      "this is NEXUS",
		"":              "starts with (",
	} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want %s", text, err, want)
		}
	}
}

func TestNames(t *testing.T) {
	for text, want := range map[string]string{
		"((a,b)genus,(c,d)95/100,(e,f)twice,(g)twice,(7)a);": "node1 genus a b node3 c d node4 e f node5 g node6 7",
		"((node2,b),node_1);":                                "node__1 node__2 node2 b node_1",
	} {
		named := testkit.Must(testkit.Must(read(text)).Named())
		var names []string
		for node := range uint32(named.Len()) {
			names = append(names, named.Name(node))
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s is named %s", text, got)
		}
	}
}

func TestDeepComb(t *testing.T) {
	const tips = 200000
	var b strings.Builder
	for i := range tips - 1 {
		fmt.Fprintf(&b, "(t%d,", i)
	}
	text := b.String() + "last" + strings.Repeat(")", tips-1) + ";\n"
	if o := testkit.Must(read(text)); write(o) != text || slices.Max(testkit.Must(o.Named()).Depths()) != tips-1 {
		t.Error("the comb changed")
	}
}

func FuzzNewick(f *testing.F) {
	f.Add("((A:1[&&NHX:S=x],'b''c')0.9:1e-3,node1,)r;")
	f.Add("()0\r0")
	f.Fuzz(func(t *testing.T, text string) {
		o, err := read(text)
		if err != nil {
			return
		}
		again, err := read(write(o))
		if err != nil || !slices.Equal(again.Parents, o.Parents) || !slices.Equal(again.Labels, o.Labels) {
			t.Fatalf("%q reads back as %v, %v", write(o), again, err)
		}
		if _, err := o.Named(); err != nil && len(text) < 4000 {
			t.Fatal(err)
		}
	})
}
