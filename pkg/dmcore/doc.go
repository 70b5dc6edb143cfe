// Package dmcore fits Dirichlet-multinomial null models to sparse counts, and
// computes deviance residuals against them. The method is from A. Balsubramani,
// "Deviance-style normalization for jointly overdispersed counts".
//
// For the common job, files of counts in and residuals out, use package
// [dmkit/pkg/normalize], which does it on all cores in a few calls. This package is for
// a program that has rows of its own, or wants the steps one at a time. It opens no files.
//
// # The model
//
// Rows are samples and columns are features. Given its total n, a row is
// Dirichlet-multinomial with a composition π and a concentration α0, so a count x has
// mean nπ and variance nπ(1-π)(n+α0)/(1+α0). Its term c and its residual d are
//
//	c = Σ_{m<x} log((α0·x/n + m)/(α0·π + m))      d = sgn(x - nπ)·√|c|.
//
// Both are 0 where x is, so residuals are as sparse as the counts.
//
// Every model is a set of blocks, each a Dirichlet-multinomial with its own
// composition and concentration: one for a flat model, one for each group of
// rows in a stratified model, and one for each inner node of a [Tree].
//
// # The steps
//
//  1. Add the rows to a [Tally], which gives [Stats]. Those of several shards merge exactly.
//  2. [Fit] turns the statistics into a [Model].
//  3. A [Splitter] cuts a row, old or new, into a [Part] for each block that sees it.
//  4. A [Kernel] gives the residuals of a part, and [Model.LogProb] its log probability.
//
// Statistics and models have a Write method. [ReadStats] and [ReadModel] read them back.
//
// # Rows and names
//
// A row is two parallel slices: column numbers, in any order, and their counts, which
// are whole numbers from 1 to 2^53. Zeros are left out. The columns of a row must be
// distinct, which is not checked; package [dmkit/pkg/triplet] reads rows that are.
//
// The numbers are the caller's own. Statistics and models know a feature by its name, so
// [Tally.Stats] and [Splitter.Split] ask for the names. A name, be it of a feature, a
// node or a group, has 1 to 4096 bytes, and no tab, line break or NUL.
//
// # Groups
//
// A stratified model gives each group of rows, such as a batch, its own composition.
// [Tally.Add] takes a row's group by name. [Splitter.Split] and [Model.Root] take it by
// its index in the model's Groups, which are sorted:
//
//	group, found := slices.BinarySearch(model.Groups, "batch2")
//
// A model without strata has one group. Its name is "" and its index is 0, so pass those.
package dmcore
