package sim

import (
	"math"
	"slices"
	"strconv"

	"dmkit/internal/base/label"
	"dmkit/internal/base/random"
	"dmkit/internal/base/textio"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// A Law is a distribution of rows.
type Law struct {
	names  *triplet.Labels
	groups []group
	// numbered says that the columns are 1 to their number.
	numbered bool
	// newDrawer returns the function that draws a row, for one goroutine.
	newDrawer func() drawer
}

type drawer func(r *random.Source, group int, depth int64, out *row)

type group struct {
	name        string
	rows, total int64 // in the model; 0 without one
}

// A Composition gives columns their shares.
type Composition struct {
	names    *triplet.Labels
	shares   []float64
	numbered bool
}

// LongTailed returns numbered columns with log-normal shares.
func LongTailed(cols int, skew float64, seed int64) Composition {
	r := random.New(seed, "sim composition")
	var names label.Dict
	shares := make([]float64, cols)
	for j := range shares {
		names.Add(strconv.Itoa(j + 1))
		shares[j] = math.Exp(skew * r.NormFloat64())
	}
	return Composition{(*triplet.Labels)(names.List()), normalize(shares), true}
}

func normalize(weights []float64) []float64 {
	var sum float64
	for _, w := range weights {
		sum += w
	}
	for j := range weights {
		weights[j] /= sum
	}
	return weights
}

// CompositionOf returns the composition of a model of one block.
func CompositionOf(m *dmcore.Model) Composition {
	return Composition{names: m.Keys(), shares: sharesOf(m.Cols)}
}

func sharesOf(cols []dmcore.Col) []float64 {
	shares := make([]float64, len(cols))
	for j := range cols {
		shares[j] = cols[j].Share
	}
	return shares
}

func (c Composition) law(newDrawer func() drawer) *Law {
	return &Law{c.names, []group{{}}, c.numbered, newDrawer}
}

// DirichletMultinomial returns the flat DM.
func (c Composition) DirichletMultinomial(alpha0 float64) *Law {
	u := newUrn(alpha0, c.shares)
	return c.law(func() drawer {
		return func(r *random.Source, _ int, depth int64, out *row) { u.draw(r, depth, 0, out) }
	})
}

// NegativeBinomial returns independent negative binomials with mean depth·π. Their
// size is theta, or α0·π if that is 0, which given the total is the DM.
func (c Composition) NegativeBinomial(alpha0, theta float64) *Law {
	return c.law(func() drawer {
		return func(r *random.Source, _ int, depth int64, out *row) {
			for j, share := range c.shares {
				mean, size := float64(depth)*share, theta
				if theta == 0 {
					size = alpha0 * share
				}
				if size < math.MaxFloat64 {
					mean *= math.Exp(r.LogGamma(size)) / size
				}
				out.add(uint32(j), min(r.Poisson(min(mean, textio.MaxCount)), textio.MaxCount))
			}
		}
	})
}

// LogisticNormal returns multinomials whose log shares have normal noise of
// standard deviation sigma: independent for rank 0, else from that many factors.
func (c Composition) LogisticNormal(sigma float64, rank int, seed int64) *Law {
	k := len(c.shares)
	r := random.New(seed, "sim loadings")
	loadings := make([]float64, rank*k)
	for i := range loadings {
		loadings[i] = r.NormFloat64() / math.Sqrt(float64(rank))
	}
	return c.law(func() drawer {
		shares := make([]float64, k)
		return func(r *random.Source, _ int, depth int64, out *row) {
			clear(shares)
			for factor := range slices.Chunk(loadings, k) {
				z := r.NormFloat64()
				for j := range shares {
					shares[j] += z * factor[j]
				}
			}
			for j, z := range shares {
				if rank == 0 {
					z = r.NormFloat64()
				}
				shares[j] = c.shares[j] * math.Exp(sigma*z)
			}
			newUrn(math.Inf(1), normalize(shares)).draw(r, depth, 0, out)
		}
	})
}

// FromModel returns the law of any model: flat, stratified or on a tree.
func FromModel(m *dmcore.Model) *Law {
	urns := make([]*urn, len(m.Blocks))
	for i, b := range m.Blocks {
		urns[i] = newUrn(b.Alpha0, sharesOf(m.Cols[b.First:b.End]))
	}
	law := &Law{names: m.Keys()}
	for i, name := range m.Groups {
		law.groups = append(law.groups, group{name, m.Root(i).Rows, m.Root(i).Total})
	}
	law.newDrawer = func() drawer {
		scratch := newRow(len(m.Cols))
		var cols []uint32 // a stack of the branches that have counts to hand on
		var counts []float64
		divide := func(r *random.Source, b *dmcore.Block, n int64) {
			urns[m.Cols[b.First].Block].draw(r, n, b.First, scratch)
			cols, counts = scratch.drain(cols, counts)
		}
		return func(r *random.Source, group int, depth int64, out *row) {
			for divide(r, m.Root(group), depth); len(cols) > 0; {
				top := len(cols) - 1
				c, x := &m.Cols[cols[top]], int64(counts[top])
				if cols, counts = cols[:top], counts[:top]; m.Below(c) != nil {
					divide(r, m.Below(c), x)
				} else {
					out.add(c.Key, x)
				}
			}
		}
	}
	return law
}
