package command

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dmkit/internal/format/foreign"
	"dmkit/internal/format/source"
)

func TestFormatCuresNameFlags(t *testing.T) {
	for text, want := range map[string]string{
		"gene,a,b,c\ng1,1,NA,3\n":   "; fill it in, or if it means no counts use --na zero",
		"gene,kind,b,c\ng1,x,2,3\n": "; if it holds no counts, use --drop-columns kind",
		"u,v,w\n1,2,3\n4,5,6\n":     "; say --from long or --from wide",
		// One cure within another.
		"gene,a,b,c\ng1,1,2,3\ng1,1,2,3\n": "; choose --duplicates rename or --duplicates sum",
	} {
		path := filepath.Join(t.TempDir(), "table.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := foreign.ShapeOf(path, source.Options{})
		if err == nil {
			t.Fatalf("%q is read", text)
		}
		if got := formatCures.Explain(err); !strings.HasSuffix(got, want) {
			t.Errorf("%q: the error %q does not end in %q", text, got, want)
		}
	}
}
