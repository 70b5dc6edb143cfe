package cli

import (
	"reflect"
	"strings"
	"sync/atomic"
)

// Flags is the set of a tool's flags. A flag is declared by a spec such as
// "model m FILE": its name, perhaps a letter, and the placeholder of its value.
// A declaration returns the place where the value will be once the tool's [Action] runs.
type Flags struct {
	list []*flag // in the order of the help

	// The flags that every tool has.
	threads  *int64
	quiet    *bool
	version  *bool
	help     *bool
	generate *string
}

type flag struct {
	name        string
	letter      string // "" if it has none
	placeholder string // "" if it takes no value
	usage       string
	choices     []string // for completion; nil unless it is a Choice
	hidden      bool     // from help, manual and completions

	set func(text string) error
	// texts are its values, as typed.
	texts      []string
	namesInput bool // see [Flags.Input]
	// overridden returns the values, as typed, that a different one has replaced.
	overridden func() []string

	idleReason string // see [Flags.Idle]
	used       atomic.Bool
}

func (f *flag) takesValue() bool { return f.placeholder != "" }

// Var declares a flag whose value parse checks and converts. If it is repeated, the last
// value counts.
func Var[T any](f *Flags, spec string, value T, usage string, parse func(string) (T, error)) *T {
	declared := flagOfSpec(spec)
	declared.usage = usage
	var values []T
	declared.set = func(text string) error {
		parsed, err := parse(text)
		if err != nil {
			return err
		}
		value = parsed
		declared.texts = append(declared.texts, text)
		values = append(values, parsed)
		return nil
	}
	declared.overridden = func() []string {
		var lost []string
		for i, text := range declared.texts {
			if !reflect.DeepEqual(values[i], values[len(values)-1]) {
				lost = append(lost, text)
			}
		}
		return lost
	}
	f.list = append(f.list, declared)
	return &value
}

// Accumulating declares a flag of a list. If it is repeated, the lists add up.
func Accumulating[T any](f *Flags, spec, usage string, parse func(string) ([]T, error)) *[]T {
	var all []T
	list := Var(f, spec, nil, usage, func(text string) ([]T, error) {
		more, err := parse(text)
		all = append(all, more...)
		return all, err
	})
	f.last().overridden = func() []string { return nil }
	return list
}

func flagOfSpec(spec string) *flag {
	words := strings.Fields(spec)
	declared := &flag{name: words[0]}
	for _, word := range words[1:] {
		if len(word) == 1 && word == strings.ToLower(word) {
			declared.letter = word
		} else {
			declared.placeholder = word
		}
	}
	return declared
}

// last returns the flag that was declared last.
func (f *Flags) last() *flag { return f.list[len(f.list)-1] }

// find returns the flag of that name or letter, or nil.
func (f *Flags) find(name string) *flag {
	if name == "" {
		return nil
	}
	for _, declared := range f.list {
		if declared.name == name || declared.letter == name {
			return declared
		}
	}
	return nil
}

const maxThreads = 1024

func (f *Flags) declareCommon() {
	f.threads = f.Int("threads j N", 0, 1, maxThreads,
		"number of threads; the output is the same for any (default all cores)")
	f.quiet = f.Bool("quiet q", "print nothing but errors on stderr")
	f.version = f.Bool("version", "print the version")
	f.help = f.Bool("help h", "print this help")
	f.generate = Choice(f, "generate WHAT", "print a manual page or shell completions",
		"", "man", "bash", "zsh", "fish")
	f.last().hidden = true
}

// Typed returns the value of a flag as the command line has it, or "" if it or the tool has no such flag.
func (e *Env) Typed(name string) string {
	declared := e.flags.find(name)
	if declared == nil || declared.texts == nil {
		return ""
	}
	return declared.texts[len(declared.texts)-1]
}

// Given returns the first of the named flags that the command line has, as "--name", or "".
func (f *Flags) Given(names ...string) string {
	for _, name := range names {
		declared := f.find(name)
		if declared != nil && declared.texts != nil {
			return "--" + name
		}
	}
	return ""
}

// Refuse is a usage error if any of the named flags is given. reason completes
// the sentence "--flag has no effect ...".
func (f *Flags) Refuse(reason string, names ...string) error {
	given := f.Given(names...)
	if given == "" {
		return nil
	}
	return Usagef("%s has no effect %s; drop it", given, reason)
}
