package command

import (
	"dmkit/internal/cli"
	"dmkit/internal/format/h5ad"
)

// An IntoFlag is --into. Its zero value serves a tool that lacks it.
type IntoFlag struct{ path *string }

func declareInto(f *cli.Flags) IntoFlag {
	return IntoFlag{f.Input("into FILE",
		"make -o a copy of this .h5ad file, with the results added; -o may be the same")}
}

// Into returns the path that the flag names, or "".
func (i IntoFlag) Into() string {
	if i.path == nil {
		return ""
	}
	return *i.path
}

// openTarget returns nil without the flag. It is called before the output is created, which may then replace the file.
func (i IntoFlag) openTarget(env *cli.Env, output string) (*h5ad.Target, error) {
	if i.Into() == "" {
		return nil, nil
	}
	env.AllowReplacing(*i.path, output)
	file, err := env.Source(*i.path).Take()
	if err != nil {
		return nil, err
	}
	return h5ad.OpenTarget(file)
}

// refuseInto is for an output of another format.
func (i IntoFlag) refuseInto() error {
	if i.Into() == "" {
		return nil
	}
	return cli.Usagef("--into writes an AnnData file; name that with -o NAME.h5ad")
}
