package command

import (
	"bufio"

	"dmkit/internal/base/fileio"
	"dmkit/internal/cli"
	"dmkit/internal/format/scores"
)

// ReadReference reads the scores that --against names. They must be closed.
func ReadReference(env *cli.Env, path string) (*scores.Table, error) {
	return scores.Read([]*fileio.Source{env.Source(path)}, scores.Options{Notes: env.Remark})
}

// A ScoreOutput is the output of a tool that reads scores. It is either a Text or an AnnData file.
type ScoreOutput struct {
	Text *bufio.Writer
	scores.AnnData
}

// CreateScoreOutput starts the output, and so refuses a wrong one before the work.
func (t *TableFlags) CreateScoreOutput(env *cli.Env) (out ScoreOutput, err error) {
	if !t.IsAnnData() {
		out.Text, err = t.Create(env)
		return out, err
	}
	out.Metadata = Settings(env)
	out.Out, out.Into, err = t.CreateAnnData(env)
	return out, err
}

// ReadScores reads the operands, as the output needs them. They must be closed.
func (out ScoreOutput) ReadScores(env *cli.Env) (*scores.Table, error) {
	opts := scores.Options{Annotations: out.Text == nil && out.Into == nil, Into: out.Into, Notes: env.Remark}
	return scores.Read(env.Operands(), opts)
}
