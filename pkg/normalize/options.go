package normalize

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"dmkit/pkg/dmcore"
)

// Options say which values to compute. The zero value is the Dirichlet-multinomial
// deviance residual of each nonzero count.
type Options struct {
	Family Family
	Value  Value
	// Theta is the size for NB, by default ThetaMoments, and for Pearson, by default 100.
	Theta Theta
	// Clip, if not 0, keeps Pearson residuals from -Clip to Clip. It may be ClipAuto.
	Clip float64
	// NonzeroOnly gives no value for a count of zero, even if the family is dense.
	NonzeroOnly bool
	// PerNode gives one value for each node of a tree, instead of one for each branch.
	PerNode bool

	// Groups gives the rows their groups. A stratified model needs it, and no other takes it.
	Groups *Groups
	Unseen Unseen
	// ModelName is what messages call the model.
	ModelName string
	// Remark, if not nil, hears of what is worth knowing but no failure, such as the
	// counts that were left out.
	Remark func(error)
}

// ClipAuto asks for the square root of the number of rows in the model.
const ClipAuto = -1

// Unseen says what to do with a count on a feature that the model never saw, which has
// no finite residual.
type Unseen string

// The choices.
const (
	// UnseenDrop leaves it out, with a remark. To lose over half of all counts that way is an
	// error, since the model is then of other data. It is the default if there is a Remark to hear.
	UnseenDrop Unseen = "drop"
	// UnseenError fails. It is the default otherwise.
	UnseenError Unseen = "error"
	// UnseenIgnore leaves it out in silence, as suits a model that was fitted with MissingDrop.
	UnseenIgnore Unseen = "ignore"
)

// A Value is what to give of each term c, a count's share of the log-likelihood ratio.
// x is the count, and μ its expectation.
type Value string

// The values.
const (
	Residual  Value = "residual"  // sgn(x-μ)·√|c|; the default
	Term      Value = "term"      // c
	Clipped   Value = "clipped"   // √max(c, 0)
	Shrinkage Value = "shrinkage" // |multinomial residual| - |residual|; for DM only
)

// of returns the value of a term, where sign is that of x-μ. Shrinkage is built
// from two residuals.
func (v Value) of(term, sign float64) float64 {
	switch v {
	case Term:
		return term
	case Clipped:
		return math.Sqrt(max(term, 0))
	default:
		return math.Copysign(math.Sqrt(math.Abs(term)), sign)
	}
}

// Check reports options that are unknown or do not go together.
func (o Options) Check() error {
	family := cmp.Or(o.Family, DM)
	value := cmp.Or(o.Value, Residual)
	switch {
	case !slices.Contains(Families(), family):
		return fmt.Errorf("unknown family %q; choose from %v", family, Families())
	case !slices.Contains([]Value{Residual, Term, Clipped, Shrinkage}, value):
		return fmt.Errorf("unknown value %q", value)
	case !slices.Contains([]Unseen{"", UnseenDrop, UnseenError, UnseenIgnore}, o.Unseen):
		return fmt.Errorf("unknown choice %q for unseen features", o.Unseen)
	case !family.offers(value):
		return fmt.Errorf("the family %s has no value %q", family, value)
	case o.PerNode && !family.usesKernel():
		return fmt.Errorf("the family %s has no value for a node; use DM or Multinomial", family)
	case o.Theta != 0 && family != NB && family != Pearson:
		return fmt.Errorf("the family %s has no size; leave Theta 0", family)
	case !(o.Theta >= 0) && o.Theta != ThetaMoments && o.Theta != ThetaMatched:
		return fmt.Errorf("the size %g is not positive, ThetaMoments or ThetaMatched", o.Theta)
	case o.Clip != 0 && family != Pearson:
		return fmt.Errorf("the family %s is not clipped; leave Clip 0", family)
	case !(o.Clip >= 0) && o.Clip != ClipAuto:
		return fmt.Errorf("the clip %g is not positive or ClipAuto", o.Clip)
	}
	return nil
}

func checkFitted(m *dmcore.Model) error {
	if m == nil || len(m.Blocks) == 0 {
		return errors.New("there is no model; get one from Fit or ReadModel")
	}
	return nil
}

// checkModel reports options that do not suit m.
func (o Options) checkModel(m *dmcore.Model) error {
	stratified := m.Groups[0] != ""
	switch {
	case o.PerNode && m.Tree == nil:
		return fmt.Errorf("%s has no tree, and so no nodes; fit it with a Tree, or leave PerNode false", o.ModelName)
	case stratified && o.Groups == nil:
		return fmt.Errorf("%s is stratified; give each row its group with Options.Groups", o.ModelName)
	case !stratified && o.Groups != nil:
		return fmt.Errorf("%s has no groups; fit it with Groups, or leave Options.Groups nil", o.ModelName)
	}
	return o.Groups.check()
}

// withDefaults fills in what was left at zero, and what depends on the model.
func (o Options) withDefaults(m *dmcore.Model) Options {
	o.Family = cmp.Or(o.Family, DM)
	o.Value = cmp.Or(o.Value, Residual)
	if o.Remark == nil {
		o.Unseen = cmp.Or(o.Unseen, UnseenError)
	}
	o.Unseen = cmp.Or(o.Unseen, UnseenDrop)
	o.ModelName = cmp.Or(o.ModelName, "the model")
	if o.Family == NB {
		o.Theta = cmp.Or(o.Theta, ThetaMoments)
	}
	o.Theta = cmp.Or(o.Theta, pearsonTheta)
	switch o.Clip {
	case 0:
		o.Clip = math.Inf(1)
	case ClipAuto:
		o.Clip = math.Sqrt(float64(m.Size().Rows))
	}
	return o
}
