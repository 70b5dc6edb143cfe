package wide

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/base/textio"
)

// What mothur's entries in knownLayouts need beyond their fields.

// expandPairs rewrites a line of mothur's compressed table, whose counts are "sample,count" with the
// samples numbered from 1. Its total shows whether the line is whole.
func expandPairs(l *tableLayout, fields [][]byte) ([][]byte, error) {
	const firstSample = 2
	if len(fields) < firstSample {
		return fields, nil
	}
	width := len(l.headings)
	for l.headings[width-1] == "" { // mothur may end a line with a tab
		width--
	}
	full := slices.Repeat([][]byte{{'0'}}, width)
	copy(full, fields[:firstSample])
	var sum uint64
	for _, pair := range fields[firstSample:] {
		if len(pair) == 0 {
			continue
		}
		number, count, _ := bytes.Cut(pair, []byte{','})
		sample, err := strconv.Atoi(string(number))
		n, countErr := strconv.ParseUint(string(count), 10, 53)
		if err != nil || countErr != nil || sample < 1 || sample > len(full)-firstSample {
			return nil, fmt.Errorf("%.40q is not a sample's number and a count; the file is cut or damaged", pair)
		}
		full[firstSample+sample-1] = count
		sum += n
	}
	if strconv.FormatUint(sum, 10) != string(fields[1]) {
		return nil, fmt.Errorf("the counts add up to %d, not to the total of %.40s; the file is cut or damaged",
			sum, fields[1])
	}
	return full, nil
}

// firstLabelOnly serves mothur, which repeats its samples for each label, or level of clustering.
func firstLabelOnly(l *tableLayout) lineFilter {
	return func(fields [][]byte) string {
		if bytes.Equal(fields[0], l.lines[0][0]) {
			return ""
		}
		return "with other labels than " + string(l.lines[0][0])
	}
}

// The columns of a taxonomy summary.
const summaryLevel, summaryTaxon, summaryChildren, summaryTotal = 0, 2, 3, 4

// expandLineage names a line of a taxonomy summary by all its ranks below the root.
func expandLineage(l *tableLayout, fields [][]byte) ([][]byte, error) {
	level, _, isNumber := textio.Number(fields[summaryLevel], '\t')
	if !isNumber || !textio.IsCount(level) || len(fields) <= summaryTotal {
		return nil, errors.New("the line lacks its level or its total; the file is cut or damaged")
	}
	above := min(max(int(level)-1, 0), len(l.lineage))
	l.lineage = append(l.lineage[:above], string(fields[summaryTaxon]))
	named := slices.Clone(fields)
	named[summaryTaxon] = []byte(strings.Join(l.lineage, ";"))
	return named, nil
}

// leavesOnly serves a taxonomy summary, which takes every read down to its lowest rank. If it was filtered
// down to one rank, that is kept.
func leavesOnly(l *tableLayout) lineFilter {
	isOneRank := !slices.ContainsFunc(l.lines, func(fields [][]byte) bool {
		return !bytes.Equal(fields[summaryLevel], l.lines[0][summaryLevel])
	})
	return func(fields [][]byte) string {
		if isOneRank || isZero(fields[summaryChildren]) {
			return ""
		}
		return "of higher ranks, which would count each read again"
	}
}

func rootTotal(fields [][]byte) float64 {
	if !isZero(fields[summaryLevel]) {
		return 0
	}
	reads, _, _ := textio.Number(fields[summaryTotal], '\t')
	return reads
}

func isZero(field []byte) bool {
	v, _, isNumber := textio.Number(field, '\t')
	return isNumber && v == 0
}
