package random

// Thin keeps each unit of counts with probability p. It sets kept to what is left of
// each count, and returns their total.
func (s *Source) Thin(kept, counts []float64, p float64) (total int64) {
	for i, x := range counts {
		k := s.Binomial(int64(x), p)
		kept[i] = float64(k)
		total += k
	}
	return total
}

// Take keeps exactly want of the total units of counts, uniformly at random: a
// multivariate hypergeometric draw. It thins to the right total on average, and then
// removes or adds back units at random until the total is exact. Every step treats all
// units alike, so the result is uniform.
func (s *Source) Take(kept, counts []float64, total, want int64) {
	clear(kept)
	kept = kept[:len(counts)]
	var have int64
	for have != want {
		if have < want {
			have += s.addBack(kept, counts, float64(want-have)/float64(total-have))
		} else {
			have -= s.remove(kept, float64(have-want)/float64(have))
		}
	}
}

// addBack keeps each unit that was not kept with probability p, and returns how many.
func (s *Source) addBack(kept, counts []float64, p float64) (added int64) {
	for i, x := range counts {
		k := s.Binomial(int64(x-kept[i]), p)
		kept[i] += float64(k)
		added += k
	}
	return added
}

// remove drops each unit of kept with probability p, and returns how many.
func (s *Source) remove(kept []float64, p float64) (removed int64) {
	for i, x := range kept {
		k := s.Binomial(int64(x), p)
		kept[i] -= float64(k)
		removed += k
	}
	return removed
}
