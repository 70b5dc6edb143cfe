// Package advice keeps what is wrong apart from what to do about it.
//
// Code that finds a fault does not know who called it: a Go program, which would set
// an option, or a user at a shell, who would give a flag. So it names a [Cure], in the
// library's terms, and a command puts its own words in that place with a [Wording].
//
// That is for what pkg/ can raise. Code that only the commands reach words its cures itself, with their flags.
package advice

import (
	"errors"
	"fmt"
	"strings"
)

// A Cure says what to do about a fault, in the library's terms. It follows the
// problem after a semicolon, or directly if it starts with a comma. The text
// {detail} in it stands for the [Error.Detail].
type Cure string

// An Error is a problem with its cure. It serves as a warning too. The text of the
// problem is empty if the cure says it all.
type Error struct {
	Problem error
	Cure    Cure
	// Detail is what the cure needs to mention, such as the values to choose from.
	Detail string
	// File is the input that a command would be run on, if the cure is to run one.
	File string
}

// Errorf returns the Error of a formatted problem.
func Errorf(cure Cure, format string, args ...any) *Error {
	return &Error{Problem: fmt.Errorf(format, args...), Cure: cure}
}

// With returns e with the detail set.
func (e Error) With(detail string) *Error {
	e.Detail = detail
	return &e
}

// On returns e with the file set.
func (e Error) On(file string) *Error {
	e.File = file
	return &e
}

func (e Error) Error() string { return e.worded(e.Problem.Error(), string(e.Cure)) }

func (e Error) Unwrap() error { return e.Problem }

func (e Error) worded(problem, cure string) string {
	text := strings.NewReplacer("{detail}", e.Detail, "{file}", operand(e.File)).Replace(cure)
	if problem == "" || strings.HasPrefix(cure, ",") {
		return problem + text
	}
	return problem + "; " + text
}

// A Wording gives a command's own words for cures. In them, {file} stands for a space
// and the [Error.File] as a shell would take it, or for nothing if that is stdin.
type Wording map[Cure]string

// Explain returns the text of err, with each cure in the words that w has for it.
func (w Wording) Explain(err error) string {
	text := err.Error()
	cured, ok := errors.AsType[*Error](err)
	if !ok {
		return text
	}
	cure, ok := w[cured.Cure]
	if !ok {
		cure = string(cured.Cure)
	}
	// Whatever wraps an error puts its words around those of that error.
	before, after, found := strings.Cut(text, cured.Error())
	if !found {
		return text
	}
	return before + cured.worded(w.Explain(cured.Problem), cure) + after
}

// operand returns a file's name as it would follow a command in a shell.
func operand(name string) string {
	if name == "stdin" {
		return ""
	}
	if strings.HasPrefix(name, "-") {
		name = "./" + name
	}
	return " " + ShellWord(name)
}

// ShellWord returns text as one word of a shell command, in quotes if it needs them.
func ShellWord(text string) string {
	const safe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./,"
	if text != "" && strings.Trim(text, safe) == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// Notes takes remarks for the user, which are errors only so that they can carry a
// cure. A nil Notes discards them.
type Notes func(remark error)

// Add passes on a remark.
func (n Notes) Add(remark error) {
	if n != nil {
		n(remark)
	}
}

// Addf passes on a formatted remark that needs no cure.
func (n Notes) Addf(format string, args ...any) { n.Add(fmt.Errorf(format, args...)) }
