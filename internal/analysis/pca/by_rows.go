package pca

import "gonum.org/v1/gonum/mat"

// A rowOperator multiplies by AAᵀ, which has the eigenvalues of AᵀA, and is the smaller if A has few rows.
type rowOperator[F precision] struct {
	op       *operator[F]
	byColumn []panel[F] // Aᵀ·x
}

// hasFewRows reports whether the shorter vectors are worth a second reading of the spool in each product.
func (op *operator[F]) hasFewRows() bool { return 2*op.spool.rows <= int64(op.size()) }

func (r rowOperator[F]) size() int { return int(r.op.spool.rows) }

func (r rowOperator[F]) apply(y, x []panel[F]) error {
	if err := r.op.pass(fromRows, r.byColumn, x); err != nil {
		return err
	}
	return r.op.pass(toRows, y, r.byColumn)
}

// solveByRows finds the leading eigenvectors u of AAᵀ. Those of AᵀA are then along Aᵀ·u. One step of Lanczos's
// iteration from there makes them orthonormal, also where A is of too low a rank to give them all.
func solveByRows[F precision](op *operator[F], p *eigenproblem) (*eigensolution, error) {
	lastStep := newLanczos[F](op, p, 1)
	r := rowOperator[F]{op: op, byColumn: lastStep.randomBlock()}

	// Up to this many blocks, one decomposition of the whole costs less than the iteration's many smaller ones.
	const wholeBlocks = 9
	find := r.byLanczos
	if r.size() <= wholeBlocks*width(r.byColumn) {
		find = r.byGram
	}
	u, converged, err := find(p)
	if err != nil {
		return nil, err
	}
	if err := op.pass(fromRows, r.byColumn, u); err != nil {
		return nil, err
	}
	if _, err := lastStep.extend(r.byColumn); err != nil {
		return nil, err
	}
	return lastStep.finish(converged)
}

// byLanczos starts from A times the random block in r.byColumn, so the order of the rows does not matter.
func (r rowOperator[F]) byLanczos(p *eigenproblem) (u []panel[F], converged bool, err error) {
	l := newLanczos[F](r, p, maxBlocks)
	start := l.newBlock()
	if err := r.op.pass(toRows, start, r.byColumn); err != nil {
		return nil, false, err
	}
	converged, err = l.iterate(start)
	if err != nil {
		return nil, false, err
	}
	return l.bestBlock(), converged, nil
}

// byGram forms AAᵀ, a block of its columns at a time.
func (r rowOperator[F]) byGram(*eigenproblem) (u []panel[F], converged bool, err error) {
	n, block := r.size(), width(r.byColumn)
	gram := mat.NewDense(n, n, nil)
	for lo := 0; lo < n; lo += block {
		cols := min(block, n-lo)
		x := newPanels[F](n, block)
		for j := range cols {
			*cell(x, lo+j, j) = 1
		}
		if err := r.apply(x, x); err != nil {
			return nil, false, err
		}
		gram.Slice(0, n, lo, lo+cols).(*mat.Dense).Copy(toDense(x, cols))
	}
	s, err := newSpectrum(gram)
	if err != nil {
		return nil, false, err
	}
	u = toPanels[F](s.vectors(min(block, n)))
	return append(u, newPanels[F](n, block-width(u))...), true, nil
}
