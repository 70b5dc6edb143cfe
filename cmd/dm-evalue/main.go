// Command dm-evalue tests, row by row, whether a stream of counts follows a model.
package main

import (
	"dmkit/internal/analysis/monitor"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/pipeline"
)

func main() {
	command.Main(&cli.Tool{
		Name:     "dm-evalue",
		Summary:  "test, row by row, whether a stream of counts follows a model",
		Operands: "[COUNTS...]",
		About: `
Writes a line for each row as soon as the next one starts:
  row, total    the total is over the features that the model knows
  log_e, p      the row's own evidence, which ranks outliers, and its p-value
  log_process   the evidence of all rows so far
  alarm         1 from the row on where the process has reached 1/level
  unseen        the counts on features that the model never saw

However long you watch, a false alarm has a chance of at most --level. That holds
only if the model was not fitted on the tested rows.

By itself this tests "the rows follow exactly this model", which real data never
do. --calibrate tests "the rows look like these reference rows", which is what you
most likely mean. The reference must not be the rows that the model was fitted on.

--method split is the paper's test. It is valid, but on sparse rows its e-value is
0, after which it can raise no alarm.`,
		Examples: `
dm-evalue -m model.tsv --calibrate reference.tsv.zst new.tsv.zst
tail -f counts.tsv | dm-evalue -m model.tsv --calibrate reference.dmb --stop
dm-evalue -m model.tsv new.tsv.zst | sort -k3,3gr | head`,
		Setup: setup,
	}, nil)
}

func setup(f *cli.Flags) cli.Action {
	model := command.DeclareModel(f, "required")
	reference := f.String("calibrate FILE", "test against these reference rows, by conformal p-values")
	method := cli.Choice(f, "method NAME", "the e-value", "mixture", "split")
	splits := f.Int("splits N", 1, 1, 1e6, "random splits of each row to average")
	level := f.Float("level X", 0.05, 1e-300, 0.999, "the chance of a false alarm")
	stop := f.Bool("stop", "end at the first alarm, with exit status 3")
	groups := command.DeclareGroups(f, "for a stratified model")
	seed, in, path, digits := command.DeclareSeed(f), command.DeclareInput(f), command.DeclareText(f), command.DeclareDigits(f, table.Digits)

	return func(env *cli.Env) error {
		if *method == "split" && *reference != "" {
			return cli.Usagef("--calibrate ranks rows by their mixture e-values; drop --method split")
		}
		out, err := command.CreateText(env, *path)
		if err != nil {
			return err
		}
		sheet, err := groups.Read(env)
		if err != nil {
			return err
		}
		null, err := model.Load(env, sheet)
		if err == nil {
			err = command.RefuseIdleStrata(null, sheet)
		}
		if err != nil {
			return err
		}
		m := monitor.New(env, null, monitor.Options{
			Split: *method == "split", Splits: int(*splits), Seed: *seed, Level: *level, Stop: *stop, Live: fileio.Compression(*path) == "", Digits: int(*digits),
		})
		opts := in.Options(env)
		if *reference != "" {
			if err := m.Calibrate(*reference, pipeline.Read([]string{*reference}, opts)); err != nil {
				return err
			}
		}
		opts.Live = true
		return m.Watch(out, pipeline.Read(env.Args, opts))
	}
}
