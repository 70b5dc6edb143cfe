package lineage

import (
	"regexp"
	"slices"
	"strings"
)

// RankNames are those of the ranks, from the top down.
var RankNames = []string{"kingdom", "phylum", "class", "order", "family", "genus", "species"}

// Unassigned stands for a lineage that has no name at any rank.
const Unassigned = "Unassigned"

var rankLetter = regexp.MustCompile(`^([dkpcofgst]|sk)__`)

// Cut returns a lineage down to one of the RankNames, and so to its lowest name at or above that. A name's
// rank is that of its prefix, such as g__, or else goes by its place.
func Cut(lineage, rank string) string {
	lowest := slices.Index(RankNames, rank)
	var names []string
	for place, text := range strings.Split(strings.ReplaceAll(lineage, "|", ";"), ";") {
		name := taxonName(text)
		if prefix := rankLetter.FindStringSubmatch(name); prefix != nil {
			place = max(strings.Index("kpcofgst", prefix[1]), 0) // a domain is at the top too
		}
		if name != "" && place <= lowest {
			names = append(names, name)
		}
	}
	if names == nil {
		return Unassigned
	}
	return strings.Join(names, "; ")
}
