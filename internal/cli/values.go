package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Bool declares a flag without a value.
func (f *Flags) Bool(spec, usage string) *bool { return Var(f, spec, false, usage, strconv.ParseBool) }

// String declares a flag of non-empty text.
func (f *Flags) String(spec, usage string) *string {
	return Var(f, spec, "", usage, func(text string) (string, error) {
		if text == "" {
			return "", errors.New("the value is empty")
		}
		return text, nil
	})
}

// Input declares a flag that names a file to read. No output may replace that, even if it is never opened.
func (f *Flags) Input(spec, usage string) *string {
	path := f.String(spec, usage)
	f.last().namesInput = true
	return path
}

// Int declares a flag of a decimal whole number from least to most, which may be
// written like 1e6. A default of 0 or below least is not shown.
func (f *Flags) Int(spec string, value, least, most int64, usage string) *int64 {
	if value >= least && value != 0 {
		usage += fmt.Sprintf(" (default %d)", value)
	}
	return Var(f, spec, value, usage, func(text string) (int64, error) {
		n, ok := parseWhole(text)
		if !ok || n < least || n > most {
			return 0, fmt.Errorf("want a whole number from %d to %d", least, most)
		}
		return n, nil
	})
}

// maxExact is the bound up to which a float64 holds every whole number.
const maxExact = 1 << 53

func parseWhole(text string) (n int64, ok bool) {
	n, err := strconv.ParseInt(text, 10, 64)
	if err == nil {
		return n, true
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || v != math.Trunc(v) || math.Abs(v) > maxExact {
		return 0, false
	}
	return int64(v), true
}

// Float declares a flag of a number from least to most.
func (f *Flags) Float(spec string, value, least, most float64, usage string) *float64 {
	return Var(f, spec, value, fmt.Sprintf("%s (default %g)", usage, value), Between(least, most))
}

// Between returns a parser of numbers from least to most.
func Between(least, most float64) func(string) (float64, error) {
	return func(text string) (float64, error) {
		v, err := strconv.ParseFloat(text, 64)
		inRange := v >= least && v <= most // false for NaN
		if err != nil || !inRange {
			return 0, fmt.Errorf("want a number from %g to %g", least, most)
		}
		return v, nil
	}
}

// List returns a parser of values that are separated by commas.
func List[T int | float64](parse func(string) (T, error)) func(string) ([]T, error) {
	return func(text string) ([]T, error) {
		var values []T
		for item := range strings.SplitSeq(text, ",") {
			v, err := parse(strings.TrimSpace(item))
			if err != nil {
				return nil, err
			}
			values = append(values, v)
		}
		return values, nil
	}
}

// Choice declares a flag of one of the given words. The first is the default, and
// may be "" for none.
func Choice[T ~string](f *Flags, spec, usage string, choices ...T) *T {
	var words []string
	for _, choice := range choices {
		if choice != "" {
			words = append(words, string(choice))
		}
	}
	listed := strings.Join(words, ", ")
	usage += ": " + listed
	if choices[0] != "" {
		usage += fmt.Sprintf(" (default %s)", choices[0])
	}
	value := Var(f, spec, choices[0], usage, func(text string) (T, error) {
		if !slices.Contains(words, text) {
			return "", fmt.Errorf("want one of %s", listed)
		}
		return T(text), nil
	})
	f.last().choices = words
	return value
}
