package container

import "dmkit/internal/base/advice"

// The cures for the faults that this package finds.
const (
	DropLayer       advice.Cure = "leave Options.Layer empty"
	PickLayer       advice.Cure = "pick one with Options.Layer: {detail}"
	PickCountsLayer advice.Cure = ", or pick them with Options.Layer: {detail}"
	PickGenome      advice.Cure = "pick one with Options.Genome: {detail}"
)

// ErrNoLayers is the fault of asking for a layer of a file that is not AnnData.
var ErrNoLayers error = advice.Errorf(DropLayer, "only an .h5ad file has layers")
