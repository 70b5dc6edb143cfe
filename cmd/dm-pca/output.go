package main

import (
	"dmkit/internal/analysis/pca"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/h5ad"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// A projection is rows to be placed on a basis.
type projection struct {
	basis     *pca.Basis
	name      string // of the basis, for messages
	inputs    *foreign.Inputs
	rows      triplet.Pass
	null      *dmcore.Model // of --counts, unless the basis is a saved one
	variances []h5ad.Entry  // nil for a saved basis
	clusters  *pca.Clusters // nil without --clusters
}

// A scoreWriter writes the scores of a projection.
type scoreWriter func(projection) error

// createScores starts the main output.
func (o *pcaCommand) createScores(env *cli.Env) (scoreWriter, error) {
	if o.out.IsAnnData() {
		return o.createAnnData(env)
	}
	out, err := o.out.Create(env)
	if err != nil {
		return nil, err
	}
	return func(p projection) error {
		t := pca.ScoreTable{Out: out, Digits: int(*o.digits), Clusters: p.clusters}
		return p.basis.WriteScores(t, p.rows, p.name, env.Remark)
	}, nil
}

func (o *pcaCommand) createAnnData(env *cli.Env) (scoreWriter, error) {
	out, into, err := o.out.CreateAnnData(env)
	if err != nil {
		return nil, err
	}
	return func(p projection) error {
		metadata, err := command.Metadata(env, p.inputs, p.null)
		if err != nil {
			return err
		}
		file := pca.AnnData{Out: out, Into: into, Metadata: metadata, Variances: p.variances, Clusters: p.clusters}
		return p.basis.WriteAnnData(file, p.rows, p.name, env.Remark)
	}, nil
}
