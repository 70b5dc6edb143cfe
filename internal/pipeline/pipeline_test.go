package pipeline

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/workbook"
	"dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// rows returns a Pass over entries such as "r a 1,r b 2".
func rows(entries string) triplet.Pass {
	text := strings.NewReplacer(" ", "\t", ",", "\n").Replace(entries) + "\n"
	return func(newWorker func() triplet.Worker) error {
		return testkit.Must(triplet.NewStream("in", strings.NewReader(text), nil, triplet.Options{})).Each(newWorker)
	}
}

// A listing is a Sink that keeps entries as rows takes them.
type listing struct {
	gate    triplet.Gate
	entries []string
}

func (l *listing) Write(b *triplet.Batch) error {
	return b.InOrder(&l.gate, func() error {
		for _, row := range b.Rows {
			for i, col := range row.Cols {
				l.entries = append(l.entries, fmt.Sprint(row.Key, " ", b.Cols.Key(col), " ", row.Values[i]))
			}
		}
		return nil
	})
}

func list(pass triplet.Pass) string {
	var l listing
	testkit.Check(Drain(pass, &l))
	return strings.Join(l.entries, ",")
}

type remarks string

func (r *remarks) add(remark error) { *r += remarks(remark.Error()) }

func grouping(text string) *sheet.Grouping {
	file := testkit.Must(fileio.NewInput("sheet", strings.NewReader(text)))
	return testkit.Must(sheet.InFile(file, workbook.Options{}).Groupings(sheet.Options{Columns: []string{"g"}}))[0]
}

// onTree places features on ((a,b)ab,c)root.
func onTree(missing Missing) *Leaves {
	tree := testkit.Must(dmcore.NewTree([]string{"root", "ab", "a", "b", "c"}, []uint32{0, 0, 1, 1, 0}))
	return &Leaves{Tree: tree, Missing: missing}
}

func fitted(entries string, strata *sheet.Grouping, leaves *Leaves) *dmcore.Model {
	return testkit.Must(Fit(testkit.Must(Gather(rows(entries), strata, leaves)), dmcore.FitOptions{}, nil))
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func mentions(t *testing.T, got any, want string) {
	t.Helper()
	if !strings.Contains(fmt.Sprint(got), want) {
		t.Errorf("got %v, want it to say %s", got, want)
	}
}

func TestGatherFindsTheKeysAndNeedsAGroupForEachRow(t *testing.T) {
	const text = "n,id,g\n1,r,x\n2,s,y\n"
	equal(t, fitted("r a 1,s a 2", grouping(text), nil).Groups, []string{"x", "y"})
	_, err := Gather(rows("r a 1,u a 1,v a 1,s a 1"), grouping(text), nil)
	mentions(t, err, `no group to "u", "v"`)
}

func TestKeyByAllRowsLooksPastTheFirst(t *testing.T) {
	g := grouping("n,id,g\n1,r,x\n2,s,y\n")
	equal(t, KeyByAllRows(rows("u a 1,s a 1"), g), nil)
	equal(t, g.Group("s"), "y")
	equal(t, NeedsKeys(g), false)
}

func TestFitTellsOfBoundaries(t *testing.T) {
	for _, c := range []struct {
		entries, want string
		leaves        *Leaves
	}{
		{"r a 5,r b 5,s a 5,s b 5", "no overdispersion", nil},
		{"r a 5,s b 5", "the floor", nil},
		{"r a 1,s b 1", "no information", nil},
		{"r a 5,r c 5,s b 5,s c 5", "1 at inf, 1 at the floor, 0 without information; 0 are", onTree(MissingError)},
		{"r a 5,r c 5,s b 5,s c 5", string(UseShrink), onTree(MissingError)},
	} {
		var said remarks
		stats := testkit.Must(Gather(rows(c.entries), nil, c.leaves))
		testkit.Must(Fit(stats, dmcore.FitOptions{Pool: dmcore.PoolNone}, said.add))
		mentions(t, said, c.want)
		equal(t, strings.Contains(string(said), "converge"), false)
	}
}

func TestFittedOn(t *testing.T) {
	const entries = "r a 1,r b 2,s a 3,s c 1"
	for _, m := range []*dmcore.Model{fitted(entries, nil, nil), fitted(entries, nil, onTree(MissingError))} {
		for other, want := range map[string]bool{
			entries: true, entries + ",s z 1": true,
			"r a 4,r b 2,s c 1": false, "r a 2,r b 2,s a 3,s c 1": false, "r a 1,s a 3": false,
		} {
			equal(t, FittedOn(m, testkit.Must(Gather(rows(other), nil, nil)).Features()), want)
		}
	}
}

func TestLiftSumsUpTheTree(t *testing.T) {
	for missing, c := range map[Missing]struct{ entries, note string }{
		MissingDrop: {"r a 1,r ab 3,r b 2", "are left out"},
		MissingRoot: {"r a 1,r ab 3,r b 2,r z 1", "hang from the root"},
	} {
		var said remarks
		var got listing
		leaves := onTree(missing)
		leaves.Notes = said.add
		equal(t, leaves.Lift(rows("r a 1,r b 2,r z 1"), &got), nil)
		equal(t, strings.Join(slices.Sorted(slices.Values(got.entries)), ","), c.entries)
		mentions(t, said, c.note)
		mentions(t, said, `25% of the counts, are not tips of the tree: "z"`)
	}
}

func TestFeaturesThatAreNoTips(t *testing.T) {
	mentions(t, onTree(MissingError).Lift(rows("r a 1,r z 1"), &listing{}), string(PlaceMissing))
	mentions(t, onTree(MissingDrop).Lift(rows("r z 1"), &listing{}), "no feature is a tip")
	mentions(t, onTree(MissingRoot).Lift(rows("r a 1,r ab 1"), &listing{}), "name of an inner node")
}

func TestExpansionCutsLongRowsIntoPieces(t *testing.T) {
	e := Expansion{MaxPerEntry: triplet.BatchEntries / 2, MaxPerRow: triplet.BatchEntries}
	e.Cols = func() *triplet.Labels { return triplet.NewLabels("n") }
	e.NewExpander = func() Expander {
		return func(b *triplet.Batch, i int, out *triplet.Builder) error {
			out.Add(0, float64(len(b.Rows[i].Cols)))
			return nil
		}
	}
	equal(t, list(e.Apply(rows("r a 1,r b 1,s a 1,u a 1,v a 1"))), "r n 2,s n 1,u n 1,v n 1")
	equal(t, e.pieceEnd(slices.Repeat([]triplet.Row{{Cols: []uint32{0}}}, 5), 1), 3)
}

func TestACladeGetsTheLineageOfNearlyAllItsCounts(t *testing.T) {
	for entries, want := range map[string]string{"r a 9,r b 1,r c 1": "k; p", "r a 8,r b 2,r c 1": "k"} {
		var said remarks
		m := fitted(entries, nil, onTree(MissingError))
		groups := testkit.Must(ColGroups(m, grouping("id\tg\na\tk; p\nb\tk; q\n"), said.add))
		node, _ := m.Tree.Find("ab")
		equal(t, groups[node], want)
		mentions(t, said, `1 of 3 features: "c"`)
	}
	_, err := ColGroups(fitted("r a 1", nil, nil), grouping("id,g\nz,x\n"), nil)
	mentions(t, err, "none of the features")
}

// match holds one row against null, and returns its dense counts.
func match(null *Null, entries string) (dense []float64, err error) {
	err = rows(entries)(func() triplet.Worker {
		m := null.NewMatcher()
		return func(b *triplet.Batch) error {
			for i := range b.Rows {
				split, err := m.Split(b, i)
				if err != nil {
					return err
				}
				dense = Dense([]float64{9, 9}, null.Model, &split.Parts[0])
			}
			return nil
		}
	})
	return dense, err
}

func TestUnseenFeatures(t *testing.T) {
	null := NewNull(fitted("r a 1,r b 2", nil, nil), nil)
	equal(t, testkit.Must(match(null, "s z 1,s b 3")), []float64{0, 3})
	lost := null.Losses()
	equal(t, lost, Losses{Entries: 1, Counts: 1, Share: 0.25})
	equal(t, null.Losses(), Losses{})
	most := Losses{Entries: 1, Share: 0.51}
	equal(t, null.Report(most, nil), nil)

	var said remarks
	null.Unseen = UnseenDrop
	equal(t, null.Report(lost, said.add), nil)
	mentions(t, said, "25% of all")
	mentions(t, null.Report(most, nil), "model of other data")

	null.Unseen = UnseenError
	equal(t, testkit.Must(match(null, "s a 1")), []float64{1, 0})
	_, err := match(null, "s z 1,s b 3")
	mentions(t, err, `never saw the feature "z"`)
}

func TestRowsAreHeldAgainstTheirOwnGroup(t *testing.T) {
	strata := grouping("id,g\nr,x\ns,y\nu,z\n")
	null := NewNull(fitted("r a 1,s a 1,s b 1", strata, nil), strata)
	equal(t, testkit.Must(match(null, "s b 4")), []float64{0, 4})
	_, err := match(null, "u a 1")
	mentions(t, err, `group "z" is not among`)
}

func TestReplayableCopiesOnlyWhatIsCostlyToReadAgain(t *testing.T) {
	file := func(path string, kind fileio.Kind) []*fileio.Source {
		return []*fileio.Source{{Path: path, Kind: kind, Rereadable: true, Info: fileio.NewSource(".", nil).Info}}
	}
	for name, c := range map[string]struct {
		Rereading
		runs int
	}{
		"text":         {Rereading{Files: file("a", fileio.Text)}, 2},
		"text often":   {Rereading{Files: file("a", fileio.Text), Often: true}, 1},
		"packed often": {Rereading{Files: file("a", fileio.Packed), Often: true}, 2},
		"HDF5 often":   {Rereading{Files: file("a", fileio.HDF5), Often: true}, 2},
		"sorted":       {Rereading{Files: file("a", fileio.HDF5), NeedWork: true}, 1},
		"compressed":   {Rereading{Files: file("a.gz", fileio.Text)}, 1},
		"pipe":         {Rereading{Files: []*fileio.Source{{Path: "-"}}}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			const entries = "r a 1,s b 2"
			runs := 0
			pass := Replayable(func(newWorker func() triplet.Worker) error {
				runs++
				return rows(entries)(newWorker)
			}, c.Rereading)
			equal(t, []string{list(pass), list(pass)}, []string{entries, entries})
			equal(t, runs, c.runs)
		})
	}
}

func TestASpoolThatWasCutShort(t *testing.T) {
	stop := errors.New("stop")
	fail := func() triplet.Worker { return func(*triplet.Batch) error { return stop } }
	for rereadable, want := range map[bool]error{true: nil, false: errSpent} {
		spool := Spool{Source: rows("r a 1"), Rereadable: rereadable}
		mentions(t, spool.Each(fail), "stop")
		equal(t, Drain(spool.Each, &listing{}), want)
	}
}

func TestACopyIsNamedAfterItsInputs(t *testing.T) {
	files := []*fileio.Source{{Name: "a"}, {Name: "b"}}
	for i, want := range []string{"a", "a or a later input"} {
		var got string
		progress := func(name string, _ int64) func(int64) {
			got = name
			return func(int64) {}
		}
		pass := Replayable(rows("r a 1"), Rereading{Files: files[:i+1], Progress: progress})
		equal(t, list(pass), list(pass))
		equal(t, got, want)
	}
}
