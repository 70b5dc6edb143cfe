package convert

import (
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// runInOrder runs a pass for the sake of step alone.
func runInOrder(pass triplet.Pass, step triplet.Worker) error {
	discard := func(*triplet.Batch) error { return nil }
	return steps.InOrder(pass, step)(func() triplet.Worker { return discard })
}
