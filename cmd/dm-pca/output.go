package main

import (
	"dmkit/internal/analysis/pca"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/format/h5ad"
	"dmkit/pkg/triplet"
)

// A scoreWriter writes the scores of rows on a basis, which messages call name. variances may be nil.
type scoreWriter func(basis *pca.Basis, variances []h5ad.Entry, rows triplet.Pass, name string) error

// createScores starts the main output.
func (o *options) createScores(env *cli.Env) (scoreWriter, error) {
	if o.out.IsAnnData() {
		return o.createAnnData(env)
	}
	out, err := o.out.Create(env)
	if err != nil {
		return nil, err
	}
	return func(basis *pca.Basis, _ []h5ad.Entry, rows triplet.Pass, name string) error {
		return basis.WriteScores(out, int(*o.digits), rows, name, env.Remark)
	}, nil
}

func (o *options) createAnnData(env *cli.Env) (scoreWriter, error) {
	out, err := o.out.CreateAnnData(env)
	if err != nil {
		return nil, err
	}
	return func(basis *pca.Basis, variances []h5ad.Entry, rows triplet.Pass, name string) error {
		metadata, err := command.Metadata(env, o.in, o.null)
		if err != nil {
			return err
		}
		file := pca.AnnData{Out: out, Metadata: metadata, Variances: variances}
		return basis.WriteAnnData(file, rows, name, env.Remark)
	}, nil
}
