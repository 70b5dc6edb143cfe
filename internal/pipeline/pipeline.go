// Package pipeline holds the steps that rows go through on their way to and past a
// model: reading them again, gathering statistics, fitting, holding each row against
// the model, and expanding it.
//
// It is the engine of pkg/normalize and of the analyses, kept apart so that the
// library exports only what a user needs.
package pipeline

import (
	"dmkit/internal/base/advice"
	"dmkit/pkg/triplet"
)

// A Sink takes the batches of a stream, as a [triplet.Writer] does.
type Sink interface{ Write(*triplet.Batch) error }

// Drain runs a pass into sink.
func Drain(pass triplet.Pass, sink Sink) error {
	return pass(func() triplet.Worker { return sink.Write })
}

// The cures for the faults that this package finds.
const (
	UseNewton     advice.Cure = "try dmcore.Newton"
	UseShrink     advice.Cure = "to score new rows, use dmcore.PoolShrink"
	GroupRows     advice.Cure = "add these rows to it, or leave them out"
	FitWithGroup  advice.Cure = "check the column of groups, or fit the model with this group"
	DropUnseen    advice.Cure = "fit it on data that have the feature, or use UnseenDrop"
	CheckModel    advice.Cure = "check the model, the feature names and which axis holds the samples"
	PlaceMissing  advice.Cure = "use the tree of these data, or MissingDrop or MissingRoot"
	RenameFeature advice.Cure = "rename one of them, or use MissingDrop"
)
