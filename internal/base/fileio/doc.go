// Package fileio is where dmkit meets the file system.
//
// It opens files as people save them. An [Input] undoes compression, byte order marks,
// UTF-16 and CR line ends, and tells the [Kind] of what is left, all by content.
// [Input.Random] gives random access even to a pipe, and [Input.Artifact] looks into a
// QIIME 2 archive. A [Progress] is told how far the reading is.
//
// It writes files that leave nothing behind. An [Output] appears whole or not at all, and
// a [Scratch] file has no name. Both are a [File], whose errors say where and what to do.
//
// It also knows what names mean: the [Format] and [Compression] that a suffix asks for,
// and the files that make up a [NamedMatrix].
package fileio
