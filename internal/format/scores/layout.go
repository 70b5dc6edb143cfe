package scores

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/base/label"
)

// A layout says what the columns of a table are. The first has the keys.
type layout struct {
	headings           []string
	components, others []int // as indexes into headings
}

// numbered matches a heading such as PC1, PC_1, Dim.1 or 0, and captures its stem and its number.
var numbered = regexp.MustCompile(`^([\pL_]*?)[ ._-]?(\d{1,7})$`)

const usualStem = "pc"

// newLayout takes the columns PC1, PC2 and so on for the components. Without any, it takes the one series
// that is numbered from 0 or 1, such as harmony_1, harmony_2.
func newLayout(headings []string) (layout, error) {
	if at, err := label.CheckDistinct(headings[1:]); err != nil {
		return layout{}, fmt.Errorf("the heading of column %d: %w", at+2, err)
	}
	columns := map[string][]int{}
	numbers := map[string][]int{}
	for column, heading := range headings {
		if parts := numbered.FindStringSubmatch(heading); parts != nil {
			stem := strings.ToLower(parts[1])
			number, _ := strconv.Atoi(parts[2]) // it has few digits
			columns[stem] = append(columns[stem], column)
			numbers[stem] = append(numbers[stem], number)
		}
	}
	var series []string
	for stem, n := range numbers {
		if len(n) > 1 && n[0] <= 1 && slices.IsSorted(n) && n[len(n)-1]-n[0] == len(n)-1 {
			series = append(series, stem)
		}
	}

	l := layout{headings: headings, components: columns[usualStem]}
	if l.components == nil && len(series) == 1 {
		l.components = columns[series[0]]
	}
	switch {
	case l.components == nil:
		return layout{},
			fmt.Errorf("the columns are %s, and not a key and PC1, PC2 and so on; name the components so, "+
				"or make scores of counts with dm-pca --counts", label.Few(headings, 4))
	case l.components[0] == 0:
		return layout{}, errors.New("the first column is a component; put the names of the rows before it")
	}
	for column := 1; column < len(headings); column++ {
		if _, isComponent := slices.BinarySearch(l.components, column); !isComponent {
			l.others = append(l.others, column)
		}
	}
	return l, nil
}
