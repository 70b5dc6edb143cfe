package normalize_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/normalize"
	"dmkit/pkg/triplet"
)

// The values of each family are held to dense formulas in test/, through dm-resid.

const simulated = "../../testdata/counts.tsv.zst"

func text(rows triplet.Pass) (string, error) {
	var out strings.Builder
	err := normalize.Write(&out, rows, triplet.WriteOptions{Digits: 17})
	return out.String(), err
}

// piped returns a path from which content can be read only once.
func piped(t *testing.T, content string) string {
	r, w, err := os.Pipe()
	Check(err)
	t.Cleanup(func() { _ = r.Close() })
	go func() {
		_, _ = w.WriteString(content) // fails if the test stops reading
		_ = w.Close()
	}()
	return fmt.Sprint("/dev/fd/", r.Fd())
}

func TestEveryFamilyThroughAScanner(t *testing.T) {
	counts := normalize.Files(simulated)
	model := Must(normalize.Fit(counts, normalize.FitOptions{}))
	size := model.Size()
	for _, family := range normalize.Families() {
		want := size.Nonzeros
		if family.Dense() {
			want = size.Rows * size.Cols
		}
		var entries int64
		rows := triplet.NewScanner(normalize.Residuals(counts, model, normalize.Options{Family: family}))
		for rows.Scan() {
			entries += int64(len(rows.Row().Values))
			if math.IsNaN(Sum(rows.Row().Values)) {
				t.Fatalf("%s: row %s has a NaN", family, rows.Row().Key)
			}
		}
		if rows.Err() != nil || entries != want {
			t.Errorf("%s: %d entries, want %d; the error is %v", family, entries, want, rows.Err())
		}
	}
}

func TestAPipeCanBeRunAgain(t *testing.T) {
	want := Must(text(normalize.Files(simulated)))
	counts := normalize.Files(piped(t, want))
	for run := range 3 {
		if Must(text(counts)) != want {
			t.Fatalf("run %d differs", run)
		}
	}
}

// A run that is cut short must not leave a part of the rows to pass for all of them.
func TestARunAfterAnAbandonedOne(t *testing.T) {
	want := Must(text(normalize.Files(simulated)))
	abandon := func(counts triplet.Pass) {
		rows := triplet.NewScanner(counts)
		rows.Scan()
		Check(rows.Close())
	}

	file := normalize.Files(simulated)
	abandon(file)
	if Must(text(file)) != want {
		t.Error("the file gives other rows")
	}
	pipe := normalize.Files(piped(t, want))
	abandon(pipe)
	if _, err := text(pipe); err == nil || !strings.Contains(err.Error(), "cannot be read twice") {
		t.Errorf("the pipe gives the error %v", err)
	}
}

func TestRefusals(t *testing.T) {
	counts := normalize.Files(samples + "counts.tsv")
	flat := Must(normalize.ReadModel(samples + "flat.model"))
	stratified := Must(normalize.ReadModel(samples + "strata.model"))
	groups := Must(normalize.ReadGroups(samples+"groups.tsv", ""))
	for _, c := range []struct {
		model *dmcore.Model
		opts  normalize.Options
		want  string
	}{
		{flat, normalize.Options{Family: "gamma"}, "unknown family"},
		{flat, normalize.Options{Value: "square"}, "unknown value"},
		{flat, normalize.Options{Unseen: "keep"}, "unknown choice"},
		{flat, normalize.Options{Family: normalize.CLR, Value: normalize.Term}, "has no value"},
		{flat, normalize.Options{Theta: 5}, "has no size"},
		{flat, normalize.Options{Family: normalize.NB, Theta: -7}, "not positive"},
		{flat, normalize.Options{Clip: 5}, "not clipped"},
		{flat, normalize.Options{Family: normalize.Pearson, Clip: math.NaN()}, "not positive"},
		{flat, normalize.Options{PerNode: true}, "has no tree"},
		{flat, normalize.Options{Groups: groups}, "has no groups"},
		{stratified, normalize.Options{}, "is stratified"},
		{nil, normalize.Options{}, "no model"},
		{&dmcore.Model{}, normalize.Options{}, "no model"},
		{stratified, normalize.Options{Groups: &normalize.Groups{}}, "Groups are empty"},
		{Must(normalize.Fit(normalize.Files(simulated), normalize.FitOptions{})), normalize.Options{Unseen: normalize.UnseenDrop}, "the model of other data"},
	} {
		_, err := text(normalize.Residuals(counts, c.model, c.opts))
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "--") {
			t.Errorf("%+v: the error is %v, want %q and no flag", c.opts, err, c.want)
		}
	}
}

func TestFitRefusals(t *testing.T) {
	counts := normalize.Files(samples + "counts.tsv")
	for want, c := range map[string]struct {
		counts triplet.Pass
		opts   normalize.FitOptions
	}{
		"Pass is nil":      {},
		"read loosely":     {counts: normalize.FilesWith(triplet.Options{Loose: true}, simulated)},
		"Groups are empty": {counts, normalize.FitOptions{Groups: &normalize.Groups{}}},
		"has no nodes":     {counts, normalize.FitOptions{Tree: &dmcore.Tree{}}},
	} {
		if _, err := normalize.Fit(c.counts, c.opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

func TestAModelReadsBack(t *testing.T) {
	counts := normalize.Files(simulated)
	model := Must(normalize.Fit(counts, normalize.FitOptions{}))
	path := filepath.Join(t.TempDir(), "model.tsv.zst")
	Check(normalize.WriteModel(path, model))
	want := Must(text(normalize.Residuals(counts, model, normalize.Options{})))
	if Must(text(normalize.Residuals(counts, Must(normalize.ReadModel(path)), normalize.Options{}))) != want {
		t.Error("the saved model gives other residuals")
	}
}

func TestUnseenFeatures(t *testing.T) {
	model := Must(normalize.ReadModel(samples + "flat.model"))
	counts := normalize.Files(piped(t, "r\tx\t5\nr\tnew\t1\n"))
	for unseen, want := range map[normalize.Unseen]string{
		"":                     "remark: 1 entries with 1 counts",
		normalize.UnseenIgnore: "<nil>",
	} {
		var got strings.Builder
		remark := func(remark error) { fmt.Fprint(&got, "remark: ", remark) }
		out, err := text(normalize.Residuals(counts, model, normalize.Options{Unseen: unseen, Remark: remark}))
		fmt.Fprint(&got, err)
		if !strings.HasPrefix(got.String(), want) || strings.Count(out, "\n") != 1 {
			t.Errorf("%q: wrote %q, and said %q", unseen, out, &got)
		}
	}
	_, err := text(normalize.Residuals(counts, model, normalize.Options{})) // no one would hear of a loss
	if err == nil || !strings.Contains(err.Error(), `never saw the feature "new"`) {
		t.Errorf("the error is %v", err)
	}
}

func TestWriteFile(t *testing.T) {
	dir := t.TempDir()
	counts := normalize.Files(simulated)
	want := Must(text(counts))
	for name, magic := range map[string]string{"a.tsv": "1\t", "a.tsv.gz": "\x1f\x8b", "a.dmb": "\x89DMB"} {
		path := filepath.Join(dir, name)
		Check(normalize.WriteFile(path, counts))
		if !strings.HasPrefix(string(Must(os.ReadFile(path))), magic) || Must(text(normalize.Files(path))) != want {
			t.Errorf("%s is not what its name says", name)
		}
	}

	earlier := filepath.Join(dir, "a.tsv")
	if normalize.WriteFile(earlier, normalize.Files(simulated, "absent")) == nil {
		t.Error("a missing input is no error")
	}
	if normalize.WriteFile(filepath.Join(dir, "a.npz"), counts) == nil {
		t.Error("text was written as .npz")
	}
	if normalize.WriteFile("", counts) == nil {
		t.Error("the rows were written nowhere")
	}
	if string(Must(os.ReadFile(earlier))) != want || len(Must(os.ReadDir(dir))) != 3 {
		t.Error("a failed write left a trace")
	}
}
