// Package steps adds to a pass a step that all its workers share.
package steps

import "dmkit/pkg/triplet"

// InOrder is Pass.Then for a step that needs the batches one at a time, in stream order.
func InOrder(pass triplet.Pass, step triplet.Worker) triplet.Pass {
	var gate triplet.Gate
	return InParallel(pass, func(b *triplet.Batch) error {
		return b.InOrder(&gate, func() error { return step(b) })
	})
}

// InParallel is Pass.Then for a step that all goroutines can share.
func InParallel(pass triplet.Pass, step triplet.Worker) triplet.Pass {
	return pass.Then(func() triplet.Worker { return step })
}
