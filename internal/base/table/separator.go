package table

import (
	"slices"

	"dmkit/internal/base/textio"
)

// separator is the first one, in order of preference, that cuts most of the first
// lines into the same number of fields.
func (r *Reader) separator() byte {
	best, bestScore := byte('\t'), 0
	for _, sep := range []byte(textio.Separators) {
		widths, score := map[int]int{}, 0
		for _, line := range r.ahead {
			if width := len(textio.Split(nil, line.text, sep)); width > 1 && line.text[0] != '#' {
				if sep == '\t' { // ragged lines, too: a tab is hardly ever text
					width = 0
				}
				widths[width]++
				score = max(score, widths[width])
			}
		}
		if 2*score > 3*bestScore && (sep != ' ' || 2*score > 5*bestScore) || sep == ',' && best == ';' && (score > bestScore || score == bestScore && r.commasLead()) {
			best, bestScore = sep, score
		}
	}
	return best
}

// commasLead reports whether a comma ends the first field of each line, as in "id,k__A;p__B".
func (r *Reader) commasLead() bool {
	return !slices.ContainsFunc(r.ahead, func(line aheadLine) bool {
		return line.text[0] != '#' && len(textio.Split(nil, line.text, ',')[0]) > len(textio.Split(nil, line.text, ';')[0])
	})
}
