// Package normalize is dmkit's main job as a library: files of counts in, a model, and
// residuals out, on all cores and without holding the matrix.
//
//	counts := normalize.Files("counts.tsv.zst")
//	model, err := normalize.Fit(counts, normalize.FitOptions{})
//	if err != nil {
//		log.Fatal(err)
//	}
//	residuals := normalize.Residuals(counts, model, normalize.Options{})
//	if err := normalize.WriteFile("residuals.tsv.zst", residuals); err != nil {
//		log.Fatal(err)
//	}
//
// Counts and residuals are each a [triplet.Pass]: a recipe for going through rows, which
// does nothing until it is run. [Fit], [Write] and [WriteFile] run one, and
// [triplet.NewScanner] hands out its rows one at a time.
//
// Rows are samples and columns are features. The model is a [dmcore.Model]: save it with
// [WriteModel], and load it with [ReadModel].
package normalize
