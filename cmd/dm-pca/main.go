// Command dm-pca finds the principal components of a stream of residuals.
package main

import (
	"bufio"
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/analysis/pca"
	"dmkit/internal/base/textio"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

func main() {
	command.Main(&cli.Tool{
		Name:     "dm-pca",
		Summary:  "find the principal components of a stream of residuals",
		Operands: "[RESIDUALS...]",
		About: `
Writes each row's scores, U x S, as the columns row PC1 PC2 and so on. An entry that
is absent is 0, and the columns are centred without filling those in. The largest
loading of each component is positive.

Memory follows columns x components. The input is read a few dozen times: from a
packed copy in TMPDIR, unless it is in .dmb files already.`,
		Examples: `
dm-resid counts.tsv.zst --to dmb | dm-pca -k 30 > scores.tsv
dm-pca resid.dmb --loadings loadings.tsv --explained explained.tsv -o scores.tsv
dm-resid -m model.tsv new.tsv | dm-pca --project loadings.tsv`,
		Setup: setup,
	}, nil)
}

func setup(f *cli.Flags) cli.Action {
	k := f.Int("k N", 10, 1, 10000, "number of components")
	noCentre := f.Bool("no-center", "do not subtract the column means: a plain truncated SVD")
	loadings := f.String("loadings FILE", "write the columns col PC1 PC2 ... mean to FILE")
	explained := f.String("explained FILE", "write the columns component singular_value variance share to FILE")
	project := f.String("project FILE", "score the rows on these saved loadings, in one pass")
	tolerance := f.Float("tolerance X", pca.DefaultTolerance, 1e-12, 1, "stop when no singular value changes by more than this share")
	seed, in, path, digits := command.DeclareSeed(f), command.DeclareInput(f), command.DeclareText(f), command.DeclareDigits(f, textio.DefaultDigits)

	find := func(env *cli.Env, pass triplet.Pass) (basis *pca.Basis, err error) {
		var outputs [2]*bufio.Writer
		for i, path := range []string{*loadings, *explained} {
			if path != "" && err == nil {
				outputs[i], err = command.CreateText(env, path)
			}
		}
		if err != nil {
			return nil, err
		}
		c, err := pca.Find(pass, pca.Options{Components: int(*k), Centre: !*noCentre, Tolerance: *tolerance, Seed: *seed})
		if err != nil {
			return nil, err
		}
		if !c.Converged {
			env.Notef("warning: the last components still moved after %d passes; use fewer, or a larger --tolerance", c.Passes)
		}
		if outputs[0] != nil {
			c.WriteLoadings(outputs[0])
		}
		if outputs[1] != nil {
			c.WriteVariance(outputs[1], int(*digits))
		}
		return &c.Basis, nil
	}

	return func(env *cli.Env) error {
		out, err := command.CreateText(env, *path)
		if err != nil {
			return err
		}
		opts := in.Options(env)
		opts.Reals = true
		pass := pipeline.Read(env.Args, opts)

		var basis *pca.Basis
		if *project == "" {
			if !pipeline.CanReread(env.Args) || slices.ContainsFunc(env.Args, func(path string) bool { return !strings.HasSuffix(path, ".dmb") }) {
				pass = (&pipeline.Spool{Source: pass, Options: triplet.Options{Reals: true, Loose: true}, Progress: env.Progress}).Each
			}
			basis, err = find(env, pass)
		} else if err = f.Refuse("with --project", "k", "no-center", "loadings", "explained", "tolerance"); err == nil {
			basis, err = cli.ReadFile(env, *project, pca.ReadLoadings)
		}
		if err != nil {
			return err
		}

		entries, unknown, err := basis.WriteScores(out, int(*digits), pass)
		if lost := fmt.Sprintf("%s: %d of %d entries are on columns without loadings", *project, unknown, entries); err == nil && 2*unknown > entries {
			return fmt.Errorf("%s, so these are the loadings of other data; check the file and --transpose", lost)
		} else if unknown > 0 {
			env.Note(lost + ", and were left out")
		}
		return err
	}
}
