package container

import "dmkit/internal/base/advice"

// The cures for the faults that this package finds.
const (
	DropLayer       advice.Cure = "leave Options.Layer empty"
	PickLayer       advice.Cure = "pick one with Options.Layer: {detail}"
	PickCountsLayer advice.Cure = ", or pick them with Options.Layer: {detail}"
	PickGenome      advice.Cure = "pick one with Options.Genome: {detail}"
	PickModality    advice.Cure = "pick one with Options.Modality: {detail}"
)

// ErrNoLayers is the fault of asking for a layer of a file that has none.
var ErrNoLayers error = advice.Errorf(DropLayer, "only .h5ad, .h5mu and loom files have layers")
