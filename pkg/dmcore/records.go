package dmcore

import "dmkit/internal/base/advice"

// Statistics and models share one syntax: a version line, tab-separated records
// named by their first field, and an end line that counts all the lines.
// docs/formats.md lists the records.
const formatVersion = 1

// A fileKind is one of the formats with that syntax.
type fileKind struct {
	magic string // the name of the version line
	noun  string // for messages

	ifOtherKind advice.Cure
	ifDamaged   advice.Cure
}

var (
	statsFile = fileKind{
		magic:       "#dmkit-stats",
		noun:        "statistics",
		ifOtherKind: advice.WriteStats,
		ifDamaged:   advice.WriteStatsAgain,
	}
	modelFile = fileKind{
		magic:       "#dmkit-model",
		noun:        "model",
		ifOtherKind: advice.WriteModel,
		ifDamaged:   advice.WriteModelAgain,
	}
)

func (k fileKind) emptyError(name string) error {
	return advice.Errorf(k.ifDamaged, "%s:1: the %s file is empty", name, k.noun)
}
