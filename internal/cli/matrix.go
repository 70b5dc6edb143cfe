package cli

func (out *StreamOutput) openMatrix(_ *Env, path, format, _ string) (Sink, error) {
	return nil, Usagef("%s: .%s files are not written yet; use .tsv or .dmb", path, format)
}
