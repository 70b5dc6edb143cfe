package command

import (
	"dmkit/internal/base/fileio"
	"dmkit/internal/cli"
	"dmkit/internal/format/scores"
)

// ReadReference reads the scores that --against names. They must be closed.
func ReadReference(env *cli.Env, path string) (*scores.Table, error) {
	return scores.Read([]*fileio.Source{env.Source(path)}, scores.Options{Notes: env.Remark})
}
