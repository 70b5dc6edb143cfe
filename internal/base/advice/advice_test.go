package advice

import (
	"errors"
	"fmt"
	"io"
	"testing"
)

func TestExplain(t *testing.T) {
	const pick, also, plain Cure = "pick one of {detail}", ", or give up", "try again"
	wording := Wording{pick: "run: tool{file} --pick, with one of {detail}", also: ", or use --force"}
	inner := Errorf(pick, "no layer %q", "{file}").With(`"{file}"`).On("it's.h5")
	for _, c := range []struct {
		err              error
		library, command string
	}{
		{io.EOF, "EOF", "EOF"},
		{Errorf(plain, "busy"), "busy; try again", "busy; try again"},
		{Errorf(pick, "none").With("a").On("stdin"), "none; pick one of a", "none; run: tool --pick, with one of a"},
		{Errorf(pick, "none").With("a").On("-x"), "none; pick one of a", "none; run: tool ./-x --pick, with one of a"},
		{
			fmt.Errorf("in:3: %w (sorry)", Errorf(also, "in X, %w", inner)),
			`in:3: in X, no layer "{file}"; pick one of "{file}", or give up (sorry)`,
			`in:3: in X, no layer "{file}"; run: tool 'it'\''s.h5' --pick, with one of "{file}", or use --force (sorry)`,
		},
	} {
		if got := c.err.Error(); got != c.library {
			t.Errorf("the library says %s, want %s", got, c.library)
		}
		if got := wording.Explain(c.err); got != c.command {
			t.Errorf("the command says %s, want %s", got, c.command)
		}
	}
}

func TestErrorKeepsItsCause(t *testing.T) {
	if err := Errorf("try again", "reading: %w", io.EOF); !errors.Is(err, io.EOF) {
		t.Errorf("%v does not wrap its cause", err)
	}
}
