// Package evalue weighs the evidence that rows of counts do not follow a model, or do not
// look like other rows, and may be consulted after every row of an endless stream.
//
// An e-value is a statistic that is never negative, and has expectation at most 1 under
// the null hypothesis. A large one is evidence against the null, and by Markov's
// inequality min(1, 1/e) is a p-value. An e-process is the evidence of all rows so far.
// Under the null, the chance that it ever reaches 1/level is at most level. E-values and
// processes are all given here as natural logs, so raise an alarm when
//
//	logProcess >= -math.Log(level)
//
// That guarantee needs independent rows, and a model that was not fitted on them.
//
// # Which type to use
//
//   - A [Judge] gives one row's own e-value, which ranks outliers. The other two build on it.
//   - A [Conformal] tests "the rows look like these reference rows". Use it on real data.
//   - A [Process] tests "the rows follow exactly this model". Real rows never do, so it
//     suits simulations.
//
// # Rows and models
//
// The model is a [dmcore.Model]: flat, stratified or on a tree. [dmkit/pkg/normalize.Fit]
// fits one, and [dmkit/pkg/normalize.ReadModel] reads one. A row is a [dmcore.Split], the
// row as that model sees it, which a [dmcore.Splitter] makes. With a model of one group,
// and without the handling of errors:
//
//	splitter := dmcore.NewSplitter(model)
//	judge := evalue.NewJudge(model, 1, seed)
//	test := evalue.NewConformal(referenceScores, seed)
//	rows := triplet.NewScanner(normalize.Files("new.tsv.zst"))
//	defer rows.Close()
//	for rows.Scan() {
//		row := rows.Row()
//		split, err := splitter.Split(0, rows.Cols(), row.Cols, row.Values)
//		evidence := judge.Mixture(row.Key, &split)
//		p, logProcess := test.Add(row.Key, evalue.Strangeness(&split, &evidence))
//	}
//
// referenceScores are the [Strangeness] of the reference rows, found in the same way.
// The package's example is a whole program.
//
// A row costs time in proportion to its nonzeros, and nothing here keeps or changes one.
// No type is safe for concurrent use. To work in parallel, give each goroutine a Judge,
// and add the rows to one Process or Conformal in their order.
//
// In the formulas, α0 is the model's concentration, π its composition, and n a row's
// total. docs/evidence.md has more on the methods.
package evalue
