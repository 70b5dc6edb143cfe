// Package sheet holds what is known of samples or features besides their counts: a key, and typed columns.
//
// A [Table] is such columns as a container stores them. A [Grid] is the cells of any sheet, be it text, a
// worksheet, Parquet or a Table. A [Grouping] gives the keys of the data their values in one column of a Grid,
// and a [Design] turns Groupings into the columns of a regression. A [KeyList] is keys alone, and a [Point] a
// key with coordinates.
package sheet
