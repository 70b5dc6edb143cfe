package command

import (
	"fmt"
	"strings"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/overlap"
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
	case inputs.Options.Shared:
		return nil, cli.Usagef("--shared-cols applies to counts, not to statistics; give it all the counts")
	}
	warnOfCutRow := func(warning string) { env.Note(warning + "; cut shards with dm-convert --shards") }
	var shards overlap.Study
	compare := func(place string, shard *dmcore.Stats) {
		shards.Begin(strings.TrimSuffix(place, ":1"))
		shards.AddRows(float64(shard.Size().Rows))
		for key, size := range shard.Features() {
			shards.Add(shards.Feature(key), float64(size.Nonzeros), float64(size.Total))
		}
	}
	var stats *dmcore.Stats
	for _, in := range inputs.List {
		file, err := in.Take()
		if err != nil {
			return nil, err
		}
		stats, err = dmcore.ReadShards(stats, file.Name, file, warnOfCutRow, compare)
		file.Close()
		if err != nil {
			return nil, err
		}
	}
	shards.Warn("make the shards of the others, with dm-convert --shared-cols", env.Remark)
	return stats, nil
}
