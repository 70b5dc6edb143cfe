// Command dm-evalue tests, row by row, whether a stream of counts follows a model.
package main

import (
	"dmkit/internal/analysis/monitor"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/format/foreign"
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
	})
}

// alarmStatus is the exit status after --stop has ended a run.
const alarmStatus = 3

type evalueCommand struct {
	model     command.ModelFlags
	reference *string
	method    *string
	splits    *int64
	level     *float64
	stop      *bool
	groups    command.GroupFlags
	seed      *int64
	in        *command.InputFlags
	out       *command.TableFlags
	digits    *int64
}

func setup(f *cli.Flags) cli.Action {
	c := &evalueCommand{}
	c.model = command.DeclareModel(f, "required")
	c.reference = f.Input("calibrate FILE", "test against these reference rows, by conformal p-values")
	c.method = cli.Choice(f, "method NAME", "the e-value", "mixture", "split")
	c.splits = f.Int("splits N", 1, 1, 1e6, "random splits of each row to average")
	c.level = f.Float("level X", 0.05, 1e-300, 0.999, "the chance of a false alarm")
	c.stop = f.Bool("stop", "end at the first alarm, with exit status 3")
	c.groups = command.DeclareGroups(f, "for a stratified model")
	c.seed = command.DeclareSeed(f)
	c.in = command.DeclareInput(f)
	c.out = command.DeclareTable(f)
	c.digits = command.DeclareDigits(f, table.Digits)
	return c.run
}

func (c *evalueCommand) run(env *cli.Env) error {
	if *c.method == "split" && *c.reference != "" {
		return cli.Usagef("--calibrate ranks rows by their mixture e-values; drop --method split")
	}
	out, err := c.out.CreateLog(env)
	if err != nil {
		return err
	}
	null, err := c.loadModel(env)
	if err != nil {
		return err
	}
	m := monitor.New(null, c.options(env))

	readOpts := c.in.Options(env)
	if *c.reference != "" {
		reference := foreign.NewInputs([]*fileio.Source{env.Source(*c.reference)}, readOpts).Each
		if err := m.Calibrate(*c.reference, pipeline.KeyByFirstRow(reference, null.Strata)); err != nil {
			return err
		}
	}
	if *c.stop {
		env.Unfinished = "the later rows were not watched"
	}
	readOpts.Live = true
	inputs := foreign.NewInputs(env.Operands(), readOpts)
	counts := command.CheckFeatures(inputs, inputs.Each, null.Name, pipeline.CompositionOf(null.Model))
	stopped, err := m.Watch(out, pipeline.KeyByFirstRow(counts, null.Strata))
	if stopped {
		env.ExitStatus = alarmStatus
	}
	return err
}

func (c *evalueCommand) loadModel(env *cli.Env) (*pipeline.Null, error) {
	strata, err := c.groups.Read(env)
	if err != nil {
		return nil, err
	}
	null, err := c.model.Load(env, strata)
	if err != nil {
		return nil, err
	}
	return null, command.RefuseIdleStrata(null, strata)
}

func (c *evalueCommand) options(env *cli.Env) monitor.Options {
	return monitor.Options{
		Split:  *c.method == "split",
		Splits: int(*c.splits),
		Seed:   *c.seed,
		Level:  *c.level,
		Stop:   *c.stop,
		Digits: int(*c.digits),
		Notes:  env.Remark,
	}
}
