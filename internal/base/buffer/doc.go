// Package buffer works on the large slices that hot loops reuse, and allocates only
// when one must grow. [Grow], [Resize] and [Extend] size them, [RadixSort] sorts them
// by an integer key, and a [RepeatSummer] merges the entries of a sparse row that
// share a column.
package buffer
