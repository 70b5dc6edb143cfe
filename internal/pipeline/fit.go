package pipeline

import (
	"fmt"

	"dmkit/internal/base/fileio"
	"dmkit/internal/cli"
	"dmkit/pkg/dmcore"
)

// FitFlags are the flags of fitting. A tool declares those that it offers.
type FitFlags struct {
	method          *dmcore.Method
	pool            *dmcore.Pool
	joint, perGroup *bool
	alpha0          *float64
}

// DeclareFit declares --method, --joint, --per-group and --alpha0.
func DeclareFit(f *cli.Flags) *FitFlags {
	return &FitFlags{
		alpha0:   cli.Var(f, "alpha0 X", 0, "use this concentration, in every block, instead of the fitted one; inf is the multinomial", cli.Concentration),
		method:   cli.Choice(f, "method NAME", "how to fit", dmcore.Newton, dmcore.FixedPoint, dmcore.Moments, dmcore.PlainFixedPoint),
		joint:    f.Bool("joint", "fit the composition too, instead of taking the column shares"),
		perGroup: f.Bool("per-group", "give each group of rows its own concentration"),
		pool:     new(dmcore.PoolNone),
	}
}

// WithPool declares --pool too.
func (ff *FitFlags) WithPool(f *cli.Flags) *FitFlags {
	ff.pool = cli.Choice(f, "pool MODE", "how a tree's nodes share concentrations", dmcore.PoolNone, dmcore.PoolDepth, dmcore.PoolGlobal, dmcore.PoolTied, dmcore.PoolShrink)
	return ff
}

// Options returns what the flags ask for.
func (ff *FitFlags) Options() (dmcore.FitOptions, error) {
	opts := dmcore.FitOptions{Method: *ff.method, Pool: *ff.pool, Joint: *ff.joint, PerGroup: *ff.perGroup, Alpha0: *ff.alpha0}
	return opts, cli.Usage(opts.Check())
}

// Fit fits a model, and says once where a concentration lies on a boundary.
func Fit(env *cli.Env, stats *dmcore.Stats, opts dmcore.FitOptions) (*dmcore.Model, error) {
	m, err := dmcore.Fit(stats, opts)
	if err != nil {
		return nil, err
	}
	if !m.Fit.Converged {
		env.Note("warning: the fit did not converge; try --method newton")
	}
	switch m.Fit.Shared.Status {
	case dmcore.Infinite:
		env.Note("no overdispersion: alpha0 is inf, and the null is the multinomial")
	case dmcore.Floor:
		env.Notef("the likelihood is highest at alpha0 = 0, as when each row has one feature; alpha0 is set to the floor of %g", dmcore.FloorAlpha0)
	case dmcore.Uninformative:
		env.Note("no information on alpha0, since every row total is 1 or there is one feature; alpha0 is inf, and the null is the multinomial")
	case "":
		if n := CountStatuses(m); n[dmcore.Infinite]+n[dmcore.Floor]+n[dmcore.Uninformative] > 0 {
			advice := ""
			if m.Tree != nil && opts.Pool == dmcore.PoolNone {
				advice = "; to score new rows, use --pool shrink"
			}
			env.Note(fmt.Sprintf("concentrations on a boundary: %d at inf, %d at the floor, %d without information; %d are interior%s",
				n[dmcore.Infinite], n[dmcore.Floor], n[dmcore.Uninformative], n[dmcore.Interior], advice))
		}
	case dmcore.Interior, dmcore.Given:
	}
	return m, nil
}

// CountStatuses counts the blocks by status, without the nodes that have one child.
func CountStatuses(m *dmcore.Model) map[dmcore.Status]int64 {
	counts := map[dmcore.Status]int64{}
	for i := range m.Blocks {
		if b := &m.Blocks[i]; m.Splits(b) {
			counts[b.Status]++
		}
	}
	return counts
}

// ReadModel reads the model file that -m names.
func ReadModel(env *cli.Env, path string) (*dmcore.Model, error) {
	if path == "" {
		return nil, cli.Usagef("a model is needed; make one with dm-fit, and pass it with -m")
	}
	return cli.ReadFile(env, path, func(file *fileio.Input) (*dmcore.Model, error) { return dmcore.ReadModel(file.Name, file) })
}
