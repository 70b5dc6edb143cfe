package align

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/analysis/kmeans"
	"dmkit/internal/analysis/nearest"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/parallel"
	"dmkit/internal/base/random"
)

const (
	rounds = 10
	// The first rounds find only one shift for each batch.
	rigidRounds = 3
	// A further shift has a ridge of so many pairs for each row that it would move, so few pairs cannot carry
	// many rows.
	ridgePerRow = 0.05 * near
	leastRidge  = 1e-3 * near

	// A smaller batch gets only its one shift. It has a row or none at a centre, which would follow its pairs anywhere.
	leastForLocal = 50

	rowsPerCentre, mostCentres = 30, 100

	noBatch    = -1
	rowsPerJob = 256
)

// A fitter has a sample's rows, batch after batch.
type fitter struct {
	model
	original, moved []point
	batchOf         []int
	members         [][]uint32 // by batch
	sizes           []int      // by batch, of all its rows
	fixed           int        // the batch that is held still, or noBatch
	links           []link
	// shares has each row's memberships, once there are centres.
	shares [][]float64
}

func newFitter(samples [][]point, sizes []int, lastIsFixed bool) *fitter {
	f := &fitter{sizes: sizes, fixed: noBatch}
	if lastIsFixed {
		f.fixed = len(sizes) - 1
	}
	for batch, sample := range samples {
		f.members = append(f.members, nearest.Span(len(f.original), len(f.original)+len(sample)))
		for _, p := range sample {
			f.original = append(f.original, p)
			f.moved = append(f.moved, slices.Clone(p))
			f.batchOf = append(f.batchOf, batch)
		}
	}
	f.shifts = f.origins(len(sizes))
	f.shares = make([][]float64, len(f.original))
	return f
}

func (f *fitter) dimensions() int { return len(f.original[0]) }

func (f *fitter) origins(count int) []point {
	return slices.Collect(slices.Chunk(make([]float64, count*f.dimensions()), f.dimensions()))
}

func (f *fitter) eachRow(work func(row int)) {
	parallel.Range(len(f.original), rowsPerJob, func(lo, hi int) {
		for row := lo; row < hi; row++ {
			work(row)
		}
	})
}

func (f *fitter) fit(seed int64, progress fileio.Progress) error {
	f.links = chooseLinks(f.sizes, f.fixed, seed)
	advance := progress.Begin("alignment", rounds)
	directions := make([]point, len(f.moved))
	points := nearest.NewPoints(len(f.moved), f.dimensions())
	for round := range rounds {
		f.eachRow(func(row int) {
			directions[row] = unit(f.moved[row])
			points.Set(row, directions[row])
		})
		f.findPairs(points)
		if err := f.fitShifts(); err != nil {
			return err
		}
		if round == rigidRounds {
			f.placeRows()
			f.startCentres(seed)
		} else if round > rigidRounds {
			f.updateCentres(directions)
		}
		if round >= rigidRounds {
			f.eachRow(func(row int) { f.shares[row] = f.memberships(f.moved[row]) })
			if err := f.fitLocalShifts(); err != nil {
				return err
			}
		}
		f.placeRows()
		advance(1)
	}
	return nil
}

func (f *fitter) placeRows() {
	f.eachRow(func(row int) { f.place(f.moved[row], f.original[row], f.batchOf[row], f.shares[row]) })
}

func (f *fitter) startCentres(seed int64) {
	const iterations = 10
	directions := make([]point, len(f.moved))
	f.eachRow(func(row int) { directions[row] = unit(f.moved[row]) })
	count := min(max(int(math.Round(float64(len(directions))/rowsPerCentre)), 2), mostCentres)
	for _, centre := range kmeans.Fit(random.New(seed, "alignment centres"), directions, count, iterations).Centres {
		f.centres = append(f.centres, unit(centre))
	}
}

func (f *fitter) updateCentres(directions []point) {
	parallel.Range(len(f.centres), 1, func(c, _ int) {
		sum := make(point, f.dimensions())
		for row, shares := range f.shares {
			if shares[c] > negligible {
				floats.AddScaled(sum, shares[c], directions[row])
			}
		}
		f.centres[c] = unit(sum)
	})
}

// fitShifts adds to each batch's shift the step that best closes what is left between the pairs.
// The mean of all rows stays, unless a batch is held still.
func (f *fitter) fitShifts() error {
	const ridge = 1e-6
	s := f.newSystem(ridge, 1)
	for i, l := range f.links {
		var weight float64
		gap := make(point, f.dimensions())
		for _, p := range l.pairs {
			weight += p.weight
			floats.AddScaled(gap, p.weight, f.moved[p.from])
			floats.AddScaled(gap, -p.weight, f.moved[p.to])
		}
		s.add(i, weight, gap)
	}
	steps, err := s.solve()
	if err != nil {
		return err
	}
	mean := make(point, f.dimensions())
	if f.fixed == noBatch {
		var rows float64
		for batch, size := range f.sizes {
			rows += float64(size)
			floats.AddScaled(mean, float64(size), steps[batch])
		}
		floats.Scale(1/rows, mean)
	}
	for batch, step := range steps {
		floats.Add(f.shifts[batch], step)
		floats.Sub(f.shifts[batch], mean)
	}
	return nil
}

// fitLocalShifts finds the further shifts at each centre, from the pairs that belong to it. They are
// solved whole in each round: if they were added up, they would creep.
func (f *fitter) fitLocalShifts() error {
	systems := make([]*system, len(f.centres))
	for c := range systems {
		systems[c] = f.newSystem(leastRidge, leastForLocal)
	}
	for row, shares := range f.shares {
		for c, share := range shares {
			systems[c].ridges[f.batchOf[row]] += ridgePerRow * share
		}
	}
	_ = parallel.RangeInOrder(len(f.links), 1, func() (func(lo, hi int) error, func()) { // no work fails
		var at int
		var weights []float64
		var gaps []point
		work := func(i, _ int) error {
			at = i
			weights, gaps = f.sumPairs(f.links[i])
			return nil
		}
		return work, func() {
			for c, s := range systems {
				s.add(at, weights[c], gaps[c])
			}
		}
	})
	f.local = make([][]point, len(systems))
	return parallel.RangeInOrder(len(systems), 1, func() (func(lo, hi int) error, func()) {
		return func(c, _ int) (err error) {
			f.local[c], err = systems[c].solve()
			return err
		}, func() {}
	})
}

// sumPairs returns for each centre the weight of a link's pairs, and their weighted gaps after the batches' shifts.
func (f *fitter) sumPairs(l link) (weights []float64, gaps []point) {
	weights, gaps = make([]float64, len(f.centres)), f.origins(len(f.centres))
	closed, gap := make(point, f.dimensions()), make(point, f.dimensions())
	floats.SubTo(closed, f.shifts[l.from], f.shifts[l.to])
	for _, p := range l.pairs {
		floats.SubTo(gap, f.original[p.from], f.original[p.to])
		floats.Sub(gap, closed)
		for c := range weights {
			if share := (f.shares[p.from][c] + f.shares[p.to][c]) / 2; share > negligible {
				weights[c] += p.weight * share
				floats.AddScaled(gaps[c], p.weight*share, gap)
			}
		}
	}
	return weights, gaps
}
