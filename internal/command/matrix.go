package command

import (
	"dmkit/internal/cli"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/h5ad"
	"dmkit/internal/format/matrix"
	"dmkit/internal/format/source"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// openMatrix starts an output that has a shape, with the lists of its names beside it.
func (out *OutputFlags) openMatrix(env *cli.Env, path, format, compression string) (pipeline.Sink, error) {
	if format == matrix.NumPy && compression != "" {
		return nil, cli.Usagef("%s: SciPy could not load a compressed .npz; drop the .%s", path, compression)
	}
	if format == matrix.AnnData && compression != "" {
		return nil, compressedAnnData(path)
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
		LikeName:    *out.like,
		TempDir:     out.TempDir,
		Notes:       env.Remark,
		Metadata:    func() (h5ad.Metadata, error) { return Metadata(env, out.in, out.model) },
	}
	if cli.IsStdout(path) {
		opts.Name = "stdout"
	}
	if format != matrix.Wide && format != matrix.AnnData { // which hold their names themselves
		if err := reserveNameLists(env, path, &opts); err != nil {
			return nil, err
		}
	}
	opts.Like, err = out.readLike(env)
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
func (out *OutputFlags) readLike(env *cli.Env) ([]triplet.Shape, error) {
	if *out.like == "" || out.likeShapes != nil {
		return out.likeShapes, nil
	}
	opts := source.Options{
		Options:    triplet.Options{Watch: env.Watch},
		Duplicates: source.DuplicatesRename, // only the order is wanted, so repeated names keep their places
		TempDir:    out.TempDir,
	}
	if out.in != nil {
		out.in.chooseAlike(env, *out.like, &opts)
	}
	shapes, err := foreign.ShapeOf(*out.like, opts)
	out.likeShapes = shapes
	return shapes, err
}
