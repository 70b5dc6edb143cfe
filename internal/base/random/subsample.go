package random

// Thin keeps each unit of counts with probability p, and returns the total kept.
func (s *Source) Thin(kept, counts []float64, p float64) (total int64) {
	for i, x := range counts {
		k := s.Binomial(int64(x), p)
		kept[i], total = float64(k), total+k
	}
	return total
}

// Take keeps exactly want of the total units of counts, uniformly at random: a
// multivariate hypergeometric draw. It thins, and then thins the surplus away or
// the shortfall in; every step treats all units alike, so the result is uniform.
func (s *Source) Take(kept, counts []float64, total, want int64) {
	clear(kept)
	for have := int64(0); have != want; {
		add := have < want
		p := float64(want-have) / float64(total-have)
		if !add {
			p = float64(have-want) / float64(have)
		}
		for i, x := range counts {
			var k int64
			if add {
				k = s.Binomial(int64(x-kept[i]), p)
			} else {
				k = -s.Binomial(int64(kept[i]), p)
			}
			kept[i], have = kept[i]+float64(k), have+k
		}
	}
}
