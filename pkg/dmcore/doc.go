// Package dmcore fits Dirichlet-multinomial null models to sparse counts, and
// computes deviance residuals against them. The method is from A. Balsubramani,
// "Deviance-style normalization for jointly overdispersed counts".
//
// Rows go into a [Tally], which gives [Stats] that merge exactly. [Fit] turns
// those into a [Model]. A [Splitter] then cuts each row into the parts that the
// model's blocks see, and a [Kernel] gives their residuals.
//
// Every model is a set of blocks, each a Dirichlet-multinomial with its own
// composition and concentration: one for a flat model, one for each group of
// rows in a stratified model, and one for each inner node of a [Tree].
//
// A row is two parallel slices: distinct column numbers, and their counts, which
// are whole numbers from 1 to 2^53. The package opens no files.
package dmcore
