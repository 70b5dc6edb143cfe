// Package sheet holds what is known of samples or features besides their counts: a key, and typed columns.
//
// A [Table] is such columns as a container stores them. A [File] is any sheet, be it text, a worksheet,
// Parquet or a Table. It is read as [Grouping]s, which give the keys of the data their values in a column; as a
// [KeyList]; or as [Point]s. A [Design] turns Groupings into the columns of a regression.
package sheet
