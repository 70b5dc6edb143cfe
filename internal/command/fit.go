package command

import (
	"dmkit/internal/cli"
	"dmkit/pkg/dmcore"
)

// FitFlags are the flags of fitting. A tool declares those that it offers.
type FitFlags struct {
	flags           *cli.Flags
	method          *dmcore.Method
	pool            *dmcore.Pool
	joint, perGroup *bool
	alpha0          *float64
}

// DeclareFit declares --alpha0, --method, --joint and --per-group.
func DeclareFit(f *cli.Flags) *FitFlags {
	return &FitFlags{
		flags: f,
		alpha0: cli.Var(f, "alpha0 X", 0,
			"use this concentration, in every block, instead of the fitted one; inf is the multinomial",
			ParseConcentration),
		method: cli.Choice(f, "method NAME", "how to fit",
			dmcore.Newton, dmcore.FixedPoint, dmcore.Moments, dmcore.PlainFixedPoint),
		joint:    f.Bool("joint", "fit the composition too, instead of taking the column shares"),
		perGroup: f.Bool("per-group", "give each group of rows its own concentration"),
		pool:     new(dmcore.PoolNone),
	}
}

// WithPool declares --pool too.
func (fit *FitFlags) WithPool(f *cli.Flags) *FitFlags {
	fit.pool = cli.Choice(f, "pool MODE", "how a tree's nodes share concentrations",
		dmcore.PoolNone, dmcore.PoolDepth, dmcore.PoolGlobal, dmcore.PoolTied, dmcore.PoolShrink)
	return fit
}

// Options returns what the flags ask for.
func (fit *FitFlags) Options() (dmcore.FitOptions, error) {
	opts := dmcore.FitOptions{
		Method:   *fit.method,
		Pool:     *fit.pool,
		Joint:    *fit.joint,
		PerGroup: *fit.perGroup,
		Alpha0:   *fit.alpha0,
	}
	if opts.Alpha0 != 0 {
		fit.flags.Idle("with --alpha0, which leaves no concentration to fit", "method", "per-group")
	}
	return opts, cli.Usage(opts.Check())
}
