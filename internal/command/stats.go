package command

import (
	"fmt"
	"os"

	"dmkit/internal/base/fileio"
	"dmkit/internal/cli"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
)

// LoadStats reads the operands, which are all statistics or all counts.
func LoadStats(env *cli.Env, in *InputFlags, groups GroupFlags) (*dmcore.Stats, error) {
	strata, err := groups.Read(env)
	if err != nil {
		return nil, err
	}
	if surelyCounts(env.Args) {
		return pipeline.Gather(in.Once(env), strata, nil)
	}

	// A pipe shows what it holds only once it is open, so it must be read on from there.
	first, err := env.Open(env.Args[0])
	if err != nil {
		return nil, err
	}
	defer first.Close()
	rest := env.Args[1:]
	if isEmpty(first) && len(rest) == 0 {
		return nil, fmt.Errorf("%s:1: the input is empty, so %w", first.Name, dmcore.ErrNoCounts)
	}
	if first.Kind != fileio.Stats && !holdStats(env.Args) {
		return pipeline.Gather(in.readOn(env, first), strata, nil)
	}
	if strata != nil || *in.transpose {
		return nil, cli.Usagef("--groups and --transpose apply to counts, not to statistics; give them to dm-stats")
	}
	return mergeStats(env, first, rest)
}

// surelyCounts reports whether paths can be left to the reader of counts without opening a pipe.
func surelyCounts(paths []string) bool {
	if paths[0] == "-" {
		return false
	}
	info, err := os.Stat(paths[0])
	if err != nil || info.IsDir() {
		return true // 10x files, by their prefix or their directory
	}
	return info.Mode().IsRegular() && !holdStats(paths)
}

// holdStats reports whether the first file that is not empty holds statistics.
// An empty one among them is then a step that died, not an empty shard of counts.
func holdStats(paths []string) bool {
	for _, path := range paths {
		if fileio.IsStream(path) {
			return false
		}
		file, err := fileio.Open(path, nil)
		if err != nil {
			return false
		}
		empty := isEmpty(file)
		file.Close()
		if !empty {
			return file.Kind == fileio.Stats
		}
	}
	return false
}

func isEmpty(file *fileio.Input) bool {
	_, err := file.Peek(1)
	return err != nil
}

// mergeStats merges the statistics in an open file and in the files at rest.
func mergeStats(env *cli.Env, first *fileio.Input, rest []string) (*dmcore.Stats, error) {
	warnOfCutRow := func(warning string) { env.Note(warning + "; cut shards with dm-convert --shards") }
	stats, err := dmcore.ReadStats(nil, first.Name, first, warnOfCutRow)
	if err != nil {
		return nil, err
	}
	for _, path := range rest {
		stats, err = cli.ReadFile(env, path, func(file *fileio.Input) (*dmcore.Stats, error) {
			return dmcore.ReadStats(stats, file.Name, file, warnOfCutRow)
		})
		if err != nil {
			return nil, err
		}
	}
	return stats, nil
}
