// Package parallel spreads work over all cores, with results that do not depend on
// how many there are.
//
// In a [Map], workers take jobs one at a time and carry each from start to end, so a
// job's data stay in one core's cache and memory is one job per worker. Steps that
// must happen in input order pass through a [Gate]. [Range] is a Map over the indexes
// of a slice.
//
// Floating-point addition depends on its order. So a worker gathers each job's terms
// in its own [Sums], and moves them to the total at a Gate.
package parallel
