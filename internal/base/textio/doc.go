// Package textio reads and writes the parts of delimited text.
//
// [Lines] reads lines of any length, and knows the place for a message. [Split] cuts a line
// into fields, and [AppendKey] quotes a key so that Split gives it back. [Number] and
// [Value] parse a field, and [AppendNumber] and [FormatQuickly] write one. [LooksNumeric],
// [IsValueHeading] and [IsNameHeading] help to tell a header from data.
//
// Which separator a file has, and what its columns mean, is for the caller to decide.
package textio
