package release

import "regexp"

// An aspect is one way in which the outcomes of a command can differ.
type aspect string

const (
	// messages is the text on stderr, which no script should depend on.
	messages aspect = "messages"
	// additions are new columns of a table, or new lines of a summary. The old ones hold.
	additions aspect = "additions"
	// digits are the last ones of an iteration's result, which has a tolerance.
	digits aspect = "digits"
	// result is anything else: an exit status, a value, or a file.
	result aspect = "result"
)

// A change is a difference from the release that was made on purpose.
type change struct {
	commands *regexp.Regexp // matches lines of commands.sh
	aspect   aspect
	reason   string
}

// The lists have them all. A result may change only where the release was wrong, or
// refused what now works. An entry that explains no difference fails the test.

var sinceF1b9253 = []change{
	{regexp.MustCompile(`per_sample/htseq`), messages, "it gives the share of the lines that are left out"},
	{regexp.MustCompile(`nothing but words|for file in in/(\*.xlsx|tables)`), messages, "the cure names --from pairs, and a table without clues gets a warning"},
	{regexp.MustCompile(`in/new.stats.gz|in/counts.tsv.zst in/new.tsv|in/named.h5ad in/counts.tsv|--prefix a_,b_,c_`), messages, "it warns that the inputs' features differ"},
	{regexp.MustCompile(`-m in/flat.model in/named.tsv`), messages, "it warns that the input lacks the model's features"},
	{regexp.MustCompile(`--cols in/odd.txt --min-row-total`), messages, "it says how many rows a rule took out"},
	{regexp.MustCompile(`--regress (batch,depth --factor|age,site)`), messages, "it says when dm-align serves better"},
	{regexp.MustCompile(`--regress batch,depth --factor donor .*--loadings`), result, "a basis with covariates is of version 2, which counts them"},
	{regexp.MustCompile(`--prefix a_,b_,c_`), additions, "source is new"},
	{regexp.MustCompile(`--prefix a_,b_,c_|--duplicates sum --obs obs.csv`), result, "source is new, in files that are not compared by column"},
	{regexp.MustCompile(`--a A --strata type in/counts`), messages, "the strata are checked before the sides are told"},
	{regexp.MustCompile(`^dm-fit /dev/null`), messages, "the empty file is the one that is named"},
	{regexp.MustCompile(`--regress 2 in/counts.tsv`), messages, "it names the input, and not its copy"},
	{regexp.MustCompile(`in/tenx.h5 in/table.biom$|^dm-stats in/gzip.h5ad in/lzf`), messages, "all tools word this cure alike"},
	{regexp.MustCompile(`Antibody Capture' in/tenx|in/v1/\$file.dmb|in/tenx.h5|gzip.h5ad|--keep-columns 'BC1`), messages, "it warns of rows without counts"},
	{regexp.MustCompile(`--transpose in/gzip.h5ad -o t.h5ad`), result, "an annotation of float32 stays one"},
	{regexp.MustCompile(`^dm-report`), result, "a page is for people: it starts with the samples"},
	{regexp.MustCompile(`dm-pca .*-k 3 `), digits, "the embedding adds in another order, and goes by the rows if those are few"},
	{regexp.MustCompile(`--clusters 3 in/tenx -o scores.h5ad`), result, "the last digits of scores, in a file that is compared by its bytes"},
}

var beforeF1b9253 = []change{
	{regexp.MustCompile(`^dm-resid --family gamma`), messages, "the choices include score"},
	{regexp.MustCompile(`^dm-resid --groups in/design.tsv`), messages, "the cure names --group-key"},
	{regexp.MustCompile(`^dm-resid in/counts.tsv -o r.npz|sim.mtx$`), messages, "it warns that the matrix will not line up"},
	{regexp.MustCompile(`-o out.xlsx`), messages, "the choices include .h5ad"},
	{regexp.MustCompile(`^dm-convert .*--rows in/odd.txt`), messages, "it counts the listed keys that matched nothing"},
	{regexp.MustCompile(`^dm-score --by col`), additions, "pearson_variance is new"},
	{regexp.MustCompile(`dm-pca -k [23] `), digits, "block Lanczos takes the place of subspace iteration"},
	{regexp.MustCompile(`^dm-diff -m in/tree`), result, "the test of branches found false ones, and is now by permutation"},
	{regexp.MustCompile(`dm-diff .*in/(counts|deep|swapped)`), messages, "it says what it compared, and if it found nothing"},
	{regexp.MustCompile(`^printf .gene.*dm-convert$|--drop-columns`), messages, "a cure says when it is the right one, and a note why a column is left out"},
	{regexp.MustCompile(`dm-convert`), messages, "the summary names samples and features, and an empty input gets a warning"},
	{regexp.MustCompile(`^dm-resid in/gzip.h5ad`), messages, "the refusal is gone"},
	{regexp.MustCompile(`^dm-resid in/gzip.h5ad`), result, "every tool reads containers"},
}
