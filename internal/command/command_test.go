package command

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"dmkit/internal/cli"
	"dmkit/internal/pipeline"
	"dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
)

// asTool makes the test binary a tool, since only a whole run has an Env.
const asTool = "DMKIT_TEST_AS_TOOL"

func TestMain(m *testing.M) {
	if os.Getenv(asTool) != "" {
		Main(&cli.Tool{Name: "tool", Subs: []*cli.Tool{
			{Name: "copy", Operands: "FILE", Setup: setupCopy},
			{Name: "fit", Operands: "FILE", Setup: setupFit},
			{Name: "groups", Operands: "FILE", Setup: setupGroups},
			{Name: "resid", Operands: "FILE", Setup: func(f *cli.Flags) cli.Action {
				return Resid(f, DeclareModel(f, ""), DeclareFit(f), nil)
			}},
		}})
	}
	os.Exit(m.Run())
}

func setupCopy(f *cli.Flags) cli.Action {
	in, out := DeclareInput(f), DeclareOutput(f)
	return func(env *cli.Env) error {
		inputs := in.Open(env)
		sink, err := out.For(env, inputs).Open()
		if err != nil {
			return err
		}
		return pipeline.Drain(inputs.Each, sink)
	}
}

func setupFit(f *cli.Flags) cli.Action {
	in, groups, out := DeclareInput(f), DeclareGroups(f, ""), DeclareTable(f)
	return func(env *cli.Env) error {
		w, err := out.CreateShown(env, "")
		if err != nil {
			return err
		}
		stats, err := LoadStats(env, in.Open(env), testkit.Must(groups.Read(env)))
		if err != nil {
			return err
		}
		return testkit.Must(dmcore.Fit(stats, dmcore.FitOptions{})).Write(w)
	}
}

// setupGroups writes a table of the groups of its operands, which are keys.
func setupGroups(f *cli.Flags) cli.Action {
	rows, cols, out := DeclareGroups(f, ""), DeclareColGroups(f, ""), DeclareTable(f)
	return func(env *cli.Env) error {
		w, err := out.Create(env)
		if err != nil {
			return err
		}
		flags := rows
		if *cols.Path != "" {
			flags = cols
		}
		sheet, err := flags.Read(env)
		if err != nil {
			return err
		}
		for _, key := range env.Args {
			_, _ = fmt.Fprintf(w, "%s\t%s\n", key, sheet.Group(key)) // an error surfaces when w is flushed
		}
		return nil
	}
}

const counts = "r\ta\t9\nr\tb\t1\ns\ta\t2\ns\tb\t7\n"

// A workDir has the files counts, other and sheet, and a link to the annotated samples.
type workDir struct {
	*testing.T
	path string
}

func newWorkDir(t *testing.T) workDir {
	d := workDir{t, t.TempDir()}
	for name, text := range map[string]string{
		"counts": counts, "other": "u\tb\t4\nu\tz\t1\n", "sheet": "id,g,h\nr,x,p\ns,y,q\n",
	} {
		testkit.Check(os.WriteFile(filepath.Join(d.path, name), []byte(text), 0o600))
	}
	testkit.Check(os.Symlink(testkit.Must(filepath.Abs("../../testdata/annotated")), d.path+"/data"))
	return d
}

// run returns the output and messages of a command, which gets counts through a pipe.
func (d workDir) run(line string, wantSuccess bool) string {
	d.Helper()
	cmd := exec.CommandContext(d.Context(), testkit.Must(os.Executable()), strings.Fields(line)...)
	cmd.Dir = d.path
	cmd.Env = append(os.Environ(), asTool+"=1", "GORACE=atexit_sleep_ms=0")
	cmd.Stdin = strings.NewReader(counts)
	out, err := cmd.CombinedOutput()
	if (err == nil) != wantSuccess {
		d.Errorf("%s: %v: %s", line, err, out)
	}
	return string(out)
}

func (d workDir) prints(line, want string) {
	d.Helper()
	if got := d.run(line, true); got != want {
		d.Errorf("%s: got %q, want %q", line, got, want)
	}
}

func (d workDir) mentions(got, want string) {
	d.Helper()
	if !strings.Contains(got, want) {
		d.Errorf("got %q, want it to have %q", got, want)
	}
}

func (d workDir) read(name string) string {
	return string(testkit.Must(os.ReadFile(filepath.Join(d.path, name))))
}

func TestOutputsHaveTheFormatOfTheirNamesAndReadBack(t *testing.T) {
	d := newWorkDir(t)
	for name, start := range map[string]string{"o.tsv": "r\ta", "o.tsv.gz": "\x1f\x8b", "o.h5ad": "\x89HDF"} {
		d.run("copy -o "+name, true)
		d.mentions(d.read(name), start)
		d.prints("copy "+name, counts)
	}
	d.prints("copy --to csv", strings.ReplaceAll(counts, "\t", ","))
	d.mentions(d.run("copy -o o.csv", true), "gets tabs")
	d.mentions(d.run("copy --to mtx", true), "names of the rows and columns are lost")
}

func TestLikeGivesTheShape(t *testing.T) {
	d := newWorkDir(t)
	d.mentions(d.run("copy data/null_x.h5ad --layer counts --like data/mudata.h5mu --to mtx", true), "3 4 6\n")
	d.mentions(d.run("copy data/typed.h5ad --layer raw --like ./data/typed.h5ad --to mtx", true), "2 1 2\n")
}

func TestMatricesOfOneStemKeepTheirNames(t *testing.T) {
	d := newWorkDir(t)
	d.run("copy counts -o m.mtx", true)
	d.run("copy counts -o m.npz", true)
	d.mentions(d.run("copy other -o m.npz", true), "m.mtx has other names")
	d.prints("copy m.mtx", counts)
}

func TestSheets(t *testing.T) {
	d := newWorkDir(t)
	d.prints("groups --groups sheet r s", "r\tx\ns\ty\n")
	d.prints("groups --groups sheet --group-key g --group-by h --to csv y", "y,q\n")
	d.prints("groups --groups data/two.h5mu --group-by type c1", "c1\tB\n")
	d.prints("groups --col-groups data/typed.h5ad --col-group-by feature_name e2", "e2\tA\n")
	d.mentions(d.run("groups --groups sheet R", true), "only by their spelling")
}

func TestResidualsDoNotDependOnWhereTheModelAndRowsComeFrom(t *testing.T) {
	d := newWorkDir(t)
	d.prints("fit counts -o model", "")
	want := d.run("resid counts", true)
	d.mentions(want, "r\tb\t-")
	d.prints("resid", want)
	d.prints("resid -m model", want)
	d.prints("resid -m model --alpha0 inf", d.run("resid --family multinomial", true))
	d.mentions(d.run("resid -m model other", true), "were left out")
	d.mentions(d.run("resid --family pearson --theta 5 --clip auto", true), "up to 2 lines")
}

func TestRefusals(t *testing.T) {
	d := newWorkDir(t)
	d.prints("fit -o model", "")
	d.prints("fit --groups sheet -o strata", "")
	d.prints("fit data/layers.loom --names symbol -o symbols", "")
	for line, want := range map[string]string{
		"copy -o o.xlsx":                      "are not written",
		"copy -o o.parquet":                   "pipe it into dm-convert",
		"copy -o o.npz.gz":                    "SciPy",
		"copy -o o.h5ad.gz":                   "anndata",
		"copy --like counts":                  "--like shapes only",
		"fit --to csv":                        "--to is for tables",
		"fit -o o.mtx":                        "not a matrix",
		"fit /dev/null":                       "empty",
		"groups -o o.dmb":                     "not a matrix",
		"resid --group-by g":                  "--group-by names a column",
		"resid --group-key g":                 "--group-key names a column",
		"resid --groups -":                    "named twice",
		"resid --alpha0 0":                    "or inf",
		"resid --clip 3":                      "--clip",
		"resid --theta 3":                     "--theta",
		"resid --family pearson --alpha0 3":   "--alpha0",
		"resid --per node":                    "needs a model with a tree",
		"resid -m model --joint":              "fitted already",
		"resid -m model --groups sheet":       "has no groups",
		"resid -m model --unseen error other": "use --unseen drop",
		"resid -m strata":                     "is stratified",
		"resid -m symbols data/layers.loom":   "give --names symbol",
	} {
		d.mentions(d.run(line, false), want)
	}
}
