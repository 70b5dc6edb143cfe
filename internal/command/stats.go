package command

import (
	"fmt"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/cli"
	"dmkit/internal/format/foreign"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
)

// LoadStats reads inputs that are all statistics or all counts. An empty one among statistics is
// a step that died, and among counts an empty shard.
func LoadStats(env *cli.Env, inputs *foreign.Inputs, strata *sheet.Grouping) (*dmcore.Stats, error) {
	kind, err := inputs.FirstKind()
	switch {
	case err != nil:
		return nil, err
	case kind == "" && len(inputs.List) == 1 && !inputs.List[0].Rereadable:
		return nil, fmt.Errorf("%s:1: the input is empty, so %w", inputs.List[0].Name, dmcore.ErrNoCounts)
	case kind != fileio.Stats:
		return pipeline.Gather(inputs.Each, strata, nil)
	case strata != nil || inputs.Options.Transpose:
		return nil, cli.Usagef("--groups and --transpose apply to counts, not to statistics; give them to dm-stats")
	}
	warnOfCutRow := func(warning string) { env.Note(warning + "; cut shards with dm-convert --shards") }
	var stats *dmcore.Stats
	for _, in := range inputs.List {
		file, err := in.Take()
		if err != nil {
			return nil, err
		}
		stats, err = dmcore.ReadStats(stats, file.Name, file, warnOfCutRow)
		file.Close()
		if err != nil {
			return nil, err
		}
	}
	return stats, nil
}
