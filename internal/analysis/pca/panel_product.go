package pca

// A strided matrix has its entry in row i and column j at values[i·down + j·across].
type strided[F precision] struct {
	values       []F
	down, across int
}

func (w strided[F]) from(i, j int) strided[F] {
	w.values = w.values[i*w.down+j*w.across:]
	return w
}

func (w strided[F]) transposed() strided[F] {
	w.down, w.across = w.across, w.down
	return w
}

// matrix returns p as a strided matrix.
func (p panel[F]) matrix() strided[F] { return strided[F]{values: p, down: lanes[F](), across: 1} }

// kernelRows is the number of rows whose sums stay in registers.
const kernelRows = 6

// addProduct adds w·q to p. So w has a row for each of p's, and a column for each row of q.
func (p panel[F]) addProduct(w strided[F], q panel[F]) {
	const run = 96 // rows of q that stay in a core's first cache
	rows := p.rows()
	whole := rows - rows%kernelRows
	for lo := 0; lo < q.rows(); lo += run {
		part := q.span(lo, min(lo+run, q.rows()))
		for i := 0; i < whole; i += kernelRows {
			p.span(i, i+kernelRows).addSix(w.from(i, lo), part)
		}
		var weights [run]F
		for i := whole; i < rows; i++ {
			for j := range part.rows() {
				weights[j] = w.values[i*w.down+(lo+j)*w.across]
			}
			part.gather(p.row(i), firstRows[:part.rows()], weights[:part.rows()])
		}
	}
}

// firstRows are the indices with which gather and scatter take a dense vector as long as a tile.
var firstRows = ascending(tileRows)

// addSixPlain is addProduct for a p of kernelRows rows.
func (p panel[F]) addSixPlain(w strided[F], q panel[F]) {
	for i := range kernelRows {
		var terms [rowBytes / 4]F
		for j := range q.rows() {
			weight := w.values[i*w.down+j*w.across]
			for lane, v := range q.row(j) {
				terms[lane] += weight * v
			}
		}
		for lane := range p.row(i) {
			p.row(i)[lane] += terms[lane]
		}
	}
}
