package label

import (
	"regexp"
	"strings"
)

// Glob returns the regular expression of a pattern in which * is any text and ? any character.
func Glob(pattern string) string {
	quoted := regexp.QuoteMeta(strings.ToValidUTF8(pattern, "?"))
	return "(?s)^" + strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(quoted) + "$"
}
