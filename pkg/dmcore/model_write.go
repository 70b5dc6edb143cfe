package dmcore

import "io"

// Write writes m as text, for [ReadModel]. Every number reads back exactly. If m carries
// a fault from [Model.WithAlpha0], Write returns that, and writes nothing.
func (m *Model) Write(w io.Writer) error {
	if m.fault != nil {
		return m.fault
	}
	r := newRecordWriter(w, modelFile)
	r.fitReport(&m.Fit)
	r.tree(m.Tree)
	for i := range m.Blocks {
		r.block(m, &m.Blocks[i])
	}
	return r.close()
}

func (r *recordWriter) fitReport(fit *FitReport) {
	r.start("method").text(string(fit.Method))
	r.start("pool").text(string(fit.Pool))
	r.start("joint").flag(fit.Joint)
	r.start("per_group").flag(fit.PerGroup)
	r.start("iterations").integer(int64(fit.Iterations))
	r.start("converged").flag(fit.Converged)
	if fit.Shared.Status != "" {
		r.start("alpha0").estimate(fit.Shared)
	}
}

// block writes b and its columns. The root is a group's first block, so the group's
// name goes before it.
func (r *recordWriter) block(m *Model, b *Block) {
	group := m.Groups[b.Group]
	if group != "" && b.Node == 0 {
		r.start("group").text(group)
	}
	r.start("block").estimate(b.Estimate).integer(b.Rows).integer(b.Total).real(b.LogLik).real(b.DirichletAlpha0)
	if m.Tree != nil {
		r.text(m.Key(b.Node))
	}
	for _, c := range m.Cols[b.First:b.End] {
		r.start("col").text(m.Key(c.Key)).integer(c.Sum).integer(c.Rows).real(c.Theta)
		if m.Fit.Joint { // otherwise the share follows from the sum
			r.real(c.Share)
		}
	}
}

func (r *recordWriter) estimate(e Estimate) *recordWriter {
	return r.real(e.Alpha0).real(e.StdErr).text(string(e.Status))
}
