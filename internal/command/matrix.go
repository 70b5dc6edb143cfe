package command

import (
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/cli"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/h5ad"
	"dmkit/internal/format/matrix"
	"dmkit/internal/format/source"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// openMatrix starts an output that has a shape, with the lists of its names beside it.
func (out *Outputs) openMatrix(path, format, compression string) (pipeline.Sink, error) {
	env := out.env
	if format == matrix.NumPy && compression != "" {
		return nil, cli.Usagef("%s: SciPy could not load a compressed .npz; drop the .%s", path, compression)
	}
	if format == matrix.AnnData && compression != "" {
		return nil, compressedAnnData(path)
	}
	if format == matrix.AnnData && out.inputs != nil {
		out.inputs.KeepsSources = true
	}
	if out.Into() != "" && *out.like != "" {
		return nil, cli.Usagef("--into gives the matrix its shape; drop --like")
	}
	into, err := out.openTarget(env, path)
	if err != nil {
		return nil, err
	}
	file, err := env.Create(path)
	if err != nil {
		return nil, err
	}
	opts := matrix.Options{
		Format:      format,
		Compression: compression,
		Digits:      int(*out.digits),
		Name:        path,
		Out:         file,
		Into:        into,
		LikeName:    *out.like,
		TempDir:     out.read.Sort.Dir,
		Notes:       env.Remark,
		Metadata:    func() (h5ad.Metadata, error) { return Metadata(env, out.inputs, out.Model) },
	}
	if cli.IsStdout(path) {
		opts.Name = "stdout"
	}
	if format != matrix.Wide && format != matrix.AnnData { // which hold their names themselves
		if err := reserveNameLists(env, path, &opts); err != nil {
			return nil, err
		}
	}
	opts.Like, err = out.readLike()
	if err != nil {
		return nil, err
	}

	w, err := matrix.NewWriter(opts)
	if err != nil {
		return nil, err
	}
	env.OnSuccess(w.Close)
	return w, nil
}

// readLike returns the shapes that --like names, or nil. It reads them only once, for all outputs.
// The same features are chosen as of the input, by the same names.
func (out *Outputs) readLike() ([]triplet.Shape, error) {
	if *out.like == "" || out.likeShapes != nil {
		return out.likeShapes, nil
	}
	opts := foreign.Options{
		// Only the order is wanted, so the values do not matter, and repeated names keep their places.
		Options:   source.Options{Reals: true, Duplicates: source.DuplicatesRename, Observer: likeObserver{out.env}},
		Container: out.read.Container,
		AnyLayout: true,
		Sort:      out.read.Sort,
	}
	like := out.env.Source(*out.like)
	if !slices.Contains(out.env.Args, like.Path) && !hasRaw(like, opts.Container.Layer) {
		opts.Container.Layer = ""
	}
	var err error
	out.likeShapes, err = foreign.NewInput(like, opts).Shapes()
	return out.likeShapes, err
}

// hasRaw reports whether layer is raw, which alone has a shape of its own, and file could have it.
func hasRaw(file *fileio.Source, layer string) bool {
	if layer != "raw" {
		return false
	}
	content, err := file.Peek()
	return err == nil && foreign.IsContainer(content)
}

// A likeObserver hears only of the options that --like shares with the input.
type likeObserver struct{ *cli.Env }

func (likeObserver) Remark(error) {}

func (o likeObserver) Use(option string) {
	switch option {
	case advice.OptionFeatureType, advice.OptionNames, advice.OptionGenome, advice.OptionModality, advice.OptionLayer:
		o.Env.Use(option)
	}
}
