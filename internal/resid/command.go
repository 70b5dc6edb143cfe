package resid

import (
	"dmkit/internal/cli"
	"dmkit/internal/pipeline"
)

// Command declares the flags that dm-resid and dm-tree resid share, and returns
// their action. readTree gives the tree to fit on, and is nil for dm-resid.
func Command(f *cli.Flags, model pipeline.ModelFlags, fit *pipeline.FitFlags, readTree func(*cli.Env) (*pipeline.Leaves, error)) cli.Action {
	options := declare(f)
	groups := pipeline.DeclareGroups(f, "to hold each row against its own group")
	in, out := f.StreamInput(), f.StreamOutput().WithDigits(f)

	return func(env *cli.Env) error {
		opts, err := options()
		if err != nil {
			return err
		}
		fitOpts, err := fit.Options()
		if err == nil && *model.Path != "" {
			err = f.Refuse("with -m, since the model is fitted already", "method", "joint", "per-group")
		}
		if err != nil {
			return err
		}
		sink, err := out.Open(env)
		if err != nil {
			return err
		}
		sheet, err := groups.Read(env)
		if err != nil {
			return err
		}
		var leaves *pipeline.Leaves
		if readTree != nil {
			if leaves, err = readTree(env); err != nil {
				return err
			}
		}
		null, pass, err := model.LoadOrFit(env, in, sheet, leaves, fitOpts)
		if err != nil {
			return err
		}
		if err := null.RefuseIdle(sheet); err != nil {
			return err
		}
		return Write(env, pass, null, opts, sink)
	}
}
