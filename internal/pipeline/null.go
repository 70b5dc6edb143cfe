package pipeline

import (
	"fmt"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/buffer"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Unseen says what to do with a count on a feature that the model never saw.
type Unseen string

// The choices.
const (
	UnseenDrop   Unseen = "drop" // and say what that cost
	UnseenError  Unseen = "error"
	UnseenIgnore Unseen = "ignore" // drop it without a word
)

// A Null is a model with what it takes to hold a stream's rows against it.
type Null struct {
	Model  *dmcore.Model
	Name   string // for messages
	Unseen Unseen
	// Strata gives rows their groups. It is nil unless the model is stratified.
	Strata *sheet.Grouping

	matchers []*Matcher
}

// NewNull wraps a model that was just fitted. What that has not seen was left out on
// purpose, so it is ignored. sheet is used only if the model is stratified.
func NewNull(m *dmcore.Model, sheet *sheet.Grouping) *Null {
	null := &Null{Model: m, Unseen: UnseenIgnore}
	if null.Stratified() {
		null.Strata = sheet
	}
	return null
}

// Stratified reports whether the model has groups.
func (n *Null) Stratified() bool { return n.Model.Groups[0] != "" }

// A Matcher holds rows against a Null, for one goroutine.
type Matcher struct {
	// Group is that of the last row, as an index into the model's Groups.
	Group int

	null     *Null
	splitter *dmcore.Splitter

	seenTotal, unseenTotal float64
	unseenEntries          int64
}

// NewMatcher returns a Matcher whose losses count toward [Null.Losses].
func (n *Null) NewMatcher() *Matcher {
	m := &Matcher{null: n, splitter: dmcore.NewSplitter(n.Model)}
	n.matchers = append(n.matchers, m)
	return m
}

// Split cuts row i of b into the model's parts, and leaves in the row only the
// entries that the model has seen. The next call overwrites the parts.
func (m *Matcher) Split(b *triplet.Batch, i int) (dmcore.Split, error) {
	if err := m.findGroup(b.Rows[i:]); err != nil {
		return dmcore.Split{}, err
	}
	row := &b.Rows[i]
	split, err := m.splitter.Split(m.Group, b.Cols, row.Cols, row.Values)
	if err != nil {
		return split, row.Wrap(err)
	}
	if split.UnseenEntries > 0 && m.null.Unseen == UnseenError {
		feature := b.Cols.Key(split.FirstUnseen)
		return split, row.Wrap(advice.Errorf(DropUnseen, "the model never saw the feature %.60q", feature))
	}
	row.Cols = row.Cols[:split.Seen]
	row.Values = row.Values[:split.Seen]

	m.seenTotal += float64(split.Total)
	m.unseenTotal += float64(split.UnseenTotal)
	m.unseenEntries += int64(split.UnseenEntries)
	return split, nil
}

// findGroup sets m.Group to that of rows[0].
func (m *Matcher) findGroup(rows []triplet.Row) error {
	name, err := stratum(m.null.Strata, rows)
	if err != nil {
		return err
	}
	groups := m.null.Model.Groups
	group, known := slices.BinarySearch(groups, name)
	if !known {
		return rows[0].Wrap(advice.Errorf(FitWithGroup, "its group %.60q is not among the model's: %s",
			name, label.Few(groups, 8)))
	}
	m.Group = group
	return nil
}

// Dense returns the counts of all the columns of a part's block, in dst if that has room.
func Dense(dst []float64, m *dmcore.Model, p *dmcore.Part) []float64 {
	block := &m.Blocks[p.Block]
	dst = buffer.Resize(dst, int(block.End-block.First))
	clear(dst)
	for i, col := range p.Cols {
		dst[col-block.First] = p.Counts[i]
	}
	return dst
}

// Losses are the entries and counts on features that a model never saw.
type Losses struct {
	Entries int64
	Counts  float64
	Share   float64 // of all counts
}

// Losses returns what was left out since the last call, once a pass has ended.
func (n *Null) Losses() Losses {
	var lost Losses
	var seen float64
	for _, m := range n.matchers {
		lost.Entries += m.unseenEntries
		lost.Counts += m.unseenTotal
		seen += m.seenTotal
	}
	n.matchers = nil
	if lost.Counts > 0 {
		lost.Share = lost.Counts / (lost.Counts + seen)
	}
	return lost
}

func (l Losses) String() string {
	return fmt.Sprintf("%d entries with %.0f counts (%.3g%% of all) are on features that the model never saw",
		l.Entries, l.Counts, 100*l.Share)
}

// Report tells of losses. It is an error to lose over half of the counts.
func (n *Null) Report(lost Losses, notes advice.Notes) error {
	if lost.Entries == 0 || n.Unseen == UnseenIgnore {
		return nil
	}
	if lost.Share > 0.5 {
		return advice.Errorf(CheckModel, "%s: %v, so it is the model of other data", n.Name, lost)
	}
	notes.Addf("%v, and were left out", lost)
	return nil
}
