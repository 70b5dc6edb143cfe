package pipeline

import (
	"fmt"
	"slices"

	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// What to do with a count on a feature that the model never saw.
const (
	UnseenDrop  = "drop"
	UnseenError = "error"
)

// ModelFlags are -m and --unseen.
type ModelFlags struct{ Path, Unseen *string }

// DeclareModel declares the flags. otherwise says what happens without -m.
func DeclareModel(f *cli.Flags, otherwise string) ModelFlags {
	return ModelFlags{
		f.String("model m MODEL", "the model, from dm-fit; "+otherwise),
		cli.Choice(f, "unseen WHAT", "what to do with features that the model never saw", UnseenDrop, UnseenError),
	}
}

// A Null is a model with what it takes to hold a stream's rows against it.
type Null struct {
	Model *dmcore.Model

	name     string
	strata   *table.Sheet // nil unless the model is stratified
	unseen   string
	matchers []*Matcher
}

// Load reads the model that -m names. sheet is needed if that is stratified.
func (mf ModelFlags) Load(env *cli.Env, sheet *table.Sheet) (*Null, error) {
	m, err := ReadModel(env, *mf.Path)
	if err != nil {
		return nil, err
	}
	null := NewNull(m, sheet)
	if null.name, null.unseen = *mf.Path, *mf.Unseen; null.Stratified() && sheet == nil {
		return nil, cli.Usagef("%s: the model is stratified by %s; give each row its group with --groups (in dm-diff, --strata)", null.name, label.Few(m.Groups, 3))
	}
	return null, nil
}

// LoadOrFit is Load with -m, and otherwise fits the input, stratified by sheet if
// that is not nil. It returns a Pass over the input too.
func (mf ModelFlags) LoadOrFit(env *cli.Env, in *cli.StreamInput, sheet *table.Sheet, leaves *Leaves, opts dmcore.FitOptions) (*Null, triplet.Pass, error) {
	if *mf.Path != "" {
		null, err := mf.Load(env, sheet)
		if err == nil && opts.Alpha0 != 0 {
			null.Model = null.Model.WithAlpha0(opts.Alpha0)
		}
		return null, in.Once(env), err
	}
	pass := in.Replayable(env)
	null, err := FitNull(env, pass, sheet, leaves, opts)
	return null, pass, err
}

// FitNull fits a model to one pass of rows.
func FitNull(env *cli.Env, pass triplet.Pass, sheet *table.Sheet, leaves *Leaves, opts dmcore.FitOptions) (*Null, error) {
	stats, err := Gather(pass, sheet, leaves)
	if err != nil {
		return nil, err
	}
	m, err := Fit(env, stats, opts)
	if err != nil {
		return nil, err
	}
	return NewNull(m, sheet), nil
}

// NewNull wraps a model that was just fitted. What it has not seen was left out
// on purpose, so that is dropped without a word.
func NewNull(m *dmcore.Model, sheet *table.Sheet) *Null {
	null := &Null{Model: m}
	if null.Stratified() {
		null.strata = sheet
	}
	return null
}

// Stratified reports whether the model has groups.
func (n *Null) Stratified() bool { return n.Model.Groups[0] != "" }

// RefuseIdle is an error if a sheet was given only for strata, and there are none.
func (n *Null) RefuseIdle(sheet *table.Sheet) error {
	if sheet != nil && !n.Stratified() {
		return cli.Usagef("%s: the model has no groups; drop --groups (in dm-diff, --strata), or fit the model with it", n.name)
	}
	return nil
}

// A Matcher holds rows against a Null, for one goroutine.
type Matcher struct {
	null     *Null
	splitter *dmcore.Splitter
	// Group is that of the last row, as an index into the model's Groups.
	Group int

	seen, lost  float64
	lostEntries int64
}

// NewMatcher returns a Matcher whose losses count toward Report.
func (n *Null) NewMatcher() *Matcher {
	m := &Matcher{null: n, splitter: dmcore.NewSplitter(n.Model)}
	n.matchers = append(n.matchers, m)
	return m
}

// Split cuts row i of b into the model's parts, and leaves in the row only the
// entries that the model has seen.
func (m *Matcher) Split(b *triplet.Batch, i int) (dmcore.Split, error) {
	row, n := &b.Rows[i], m.null
	name, err := stratum(n.strata, b.Rows[i:])
	if err != nil {
		return dmcore.Split{}, err
	}
	var ok bool
	if m.Group, ok = slices.BinarySearch(n.Model.Groups, name); !ok {
		return dmcore.Split{}, row.Wrap(fmt.Errorf("its group %.60q is not among the model's: %s; check --group-by, or fit the model with this group", name, label.Few(n.Model.Groups, 8)))
	}
	split, err := m.splitter.Split(m.Group, b.Cols, row.Cols, row.Values)
	if err != nil {
		return split, row.Wrap(err)
	}
	if split.UnseenEntries > 0 && n.unseen == UnseenError {
		return split, row.Wrap(fmt.Errorf("the model never saw the feature %.60q; fit it on data that have the feature, or use --unseen drop", b.Cols.Key(split.FirstUnseen)))
	}
	row.Cols, row.Values = row.Cols[:split.Seen], row.Values[:split.Seen]
	m.seen, m.lost, m.lostEntries = m.seen+float64(split.Total), m.lost+float64(split.UnseenTotal), m.lostEntries+int64(split.UnseenEntries)
	return split, nil
}

// Dense returns the counts of all the columns of a part's block, in dst if that has room.
func Dense(dst []float64, m *dmcore.Model, p *dmcore.Part) []float64 {
	b := &m.Blocks[p.Block]
	dst = append(dst[:0], make([]float64, b.End-b.First)...)
	for i, col := range p.Cols {
		dst[col-b.First] = p.Counts[i]
	}
	return dst
}

// Losses are the entries and counts on features that a model never saw.
type Losses struct {
	Entries       int64
	Counts, Share float64
}

// Losses returns what was left out since the last call, once a pass has ended.
func (n *Null) Losses() (l Losses) {
	var seen float64
	for _, m := range n.matchers {
		l.Entries, l.Counts, seen = l.Entries+m.lostEntries, l.Counts+m.lost, seen+m.seen
	}
	if n.matchers = nil; l.Counts > 0 {
		l.Share = l.Counts / (l.Counts + seen)
	}
	return l
}

func (l Losses) String() string {
	return fmt.Sprintf("%d entries with %.0f counts (%.3g%% of all) are on features that the model never saw", l.Entries, l.Counts, 100*l.Share)
}

// Report tells of losses. It is an error to lose over half of the counts.
func (n *Null) Report(env *cli.Env, l Losses) error {
	switch {
	case l.Entries == 0 || n.name == "":
	case l.Share > 0.5:
		return fmt.Errorf("%s: %v, so it is the model of other data; check the model, the feature names and --transpose", n.name, l)
	default:
		env.Notef("%v, and were left out", l)
	}
	return nil
}
