package command

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/cli"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/h5ad"
	"dmkit/internal/format/h5write"
	"dmkit/internal/format/matrix"
	"dmkit/pkg/dmcore"
)

// DeclareTableOrAnnData is DeclareTable for a tool that can write AnnData instead.
func DeclareTableOrAnnData(f *cli.Flags) *TableFlags {
	path := f.String("output o FILE", "write to FILE instead of stdout; .h5ad is for scanpy; .zst or .gz compresses")
	formats := slices.Concat(textFormats, []string{matrix.AnnData})
	to := cli.Choice(f, "to FORMAT", "the output's format, whatever its name", formats...)
	return &TableFlags{formatFlag: formatFlag{to}, IntoFlag: declareInto(f), Path: path}
}

// IsAnnData reports whether the flags ask for an .h5ad file.
func (t *TableFlags) IsAnnData() bool { return t.asksForAnnData(*t.Path) }

func (f formatFlag) asksForAnnData(path string) bool {
	return f.asked() == matrix.AnnData || f.asked() == "" && fileio.Format(path) == matrix.AnnData
}

// CreateAnnData starts that file. into is nil unless --into names one to add the results to.
func (t *TableFlags) CreateAnnData(env *cli.Env) (out io.Writer, into *h5ad.Target, err error) {
	switch {
	case t.Compressed():
		return nil, nil, compressedAnnData(*t.Path)
	case cli.IsTerminal(*t.Path):
		return nil, nil, errBinaryOnTerminal
	}
	into, err = t.openTarget(env, *t.Path)
	if err != nil {
		return nil, nil, err
	}
	out, err = env.Create(*t.Path)
	return out, into, err
}

func compressedAnnData(path string) error {
	return cli.Usagef("%s: anndata could not read a compressed .h5ad; drop the .%s", path, fileio.Compression(path))
}

// Metadata returns what an .h5ad output says beside its numbers: the annotations of the input, the
// command, and the concentrations of the model. inputs and model may be nil.
func Metadata(env *cli.Env, inputs *foreign.Inputs, model *dmcore.Model) (h5ad.Metadata, error) {
	m := Settings(env)
	if model != nil {
		m.Settings = append(m.Settings, concentrations(model)...)
	}
	if inputs == nil {
		return m, nil
	}
	var obsErr, varErr error
	m.Obs, obsErr = inputs.Annotations(sheet.Samples)
	m.Var, varErr = inputs.Annotations(sheet.Features)
	return m, cmp.Or(obsErr, varErr)
}

// Settings is Metadata of the command alone.
func Settings(env *cli.Env) h5ad.Metadata {
	words := env.CommandLine()
	for i, word := range words {
		words[i] = strings.ToValidUTF8(word, "\uFFFD")
	}
	return h5ad.Metadata{Settings: []h5ad.Entry{{Name: "command", Value: h5write.StringList(words)}}}
}

// concentrations returns alpha0: a number, or one for each block of the model, in its order and with its group.
func concentrations(model *dmcore.Model) []h5ad.Entry {
	blocks := int64(len(model.Blocks))
	alpha0 := func(i int64) float64 { return model.Blocks[i].Alpha0 }
	group := func(i int64) string { return model.Groups[model.Blocks[i].Group] }
	if blocks == 1 {
		return []h5ad.Entry{{Name: "alpha0", Value: h5write.Reals(alpha0)}}
	}
	return []h5ad.Entry{
		{Name: "alpha0", Value: h5write.Reals(alpha0, blocks)},
		{Name: "group", Value: h5write.Strings(group, blocks)},
	}
}
