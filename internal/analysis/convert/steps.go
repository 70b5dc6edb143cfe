package convert

import "dmkit/pkg/triplet"

// inOrder is Pass.Then for a step that needs the batches one at a time, in stream order.
func inOrder(pass triplet.Pass, step triplet.Worker) triplet.Pass {
	var gate triplet.Gate
	return inParallel(pass, func(b *triplet.Batch) error {
		return b.InOrder(&gate, func() error { return step(b) })
	})
}

// inParallel is Pass.Then for a step that all goroutines can share.
func inParallel(pass triplet.Pass, step triplet.Worker) triplet.Pass {
	return pass.Then(func() triplet.Worker { return step })
}

// runInOrder runs a pass for the sake of step alone.
func runInOrder(pass triplet.Pass, step triplet.Worker) error {
	discard := func(*triplet.Batch) error { return nil }
	return inOrder(pass, step)(func() triplet.Worker { return discard })
}
