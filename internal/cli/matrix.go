package cli

import (
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/matrix"
	"dmkit/pkg/triplet"
)

// openMatrix starts an output that has a shape, with the lists of its names beside it.
func (out *StreamOutput) openMatrix(env *Env, path, format, compression string) (sink Sink, err error) {
	if format == matrix.NumPy && compression != "" {
		return nil, Usagef("%s: SciPy could not load a compressed .npz; drop the .%s", path, compression)
	}
	opts := matrix.Options{
		Format: format, Compression: compression, Digits: int(*out.Digits), Name: path, LikeName: *out.like, TempDir: out.TempDir, Note: env.Note,
	}
	if opts.Out, err = env.Create(path); err != nil {
		return nil, err
	}
	if isStdout(path) {
		opts.Name = "stdout"
	}
	switch stem, _ := SplitSuffix(path); {
	case format == matrix.Wide:
	case isStdout(path) || !CanReread([]string{path}):
		env.Notef("warning: the names of the rows and columns are lost; with -o FILE they go beside it")
	default:
		if opts.RowNames, err = env.Create(stem + ".rows.txt"); err != nil {
			return nil, err
		}
		if opts.ColNames, err = env.Create(stem + ".cols.txt"); err != nil {
			return nil, err
		}
	}
	if *out.like != "" && out.shapes == nil {
		// Only the order is wanted, so repeated names keep their places.
		like := foreign.Options{Options: triplet.Options{Watch: env.Watch}, Duplicates: foreign.DuplicatesRename, TempDir: out.TempDir}
		if given := out.flags.find("feature-type"); given != nil {
			like.FeatureType = given.text
		}
		if out.shapes, err = foreign.ShapeOf(*out.like, like); err != nil {
			return nil, err
		}
	}
	opts.Like = out.shapes
	w, err := matrix.NewWriter(opts)
	if err != nil {
		return nil, err
	}
	env.OnSuccess(w.Close)
	return w, nil
}
