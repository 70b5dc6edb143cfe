# Statistics for each shard, one fit, and residuals for each shard. For GNU Make 4.2 and later:
#
#   DM_IN := shards
#   include dm.mk
#
# and then make -j 8 dm-residuals, or dm-model, dm-embedding, dm-aligned or dm-clean.

# This comes first, since older versions stumble over what follows: private, and reading with $(file).
ifneq ($(filter 3.% 4.0 4.0.% 4.1 4.1.%,$(MAKE_VERSION)),)
$(error dm.mk: this is GNU Make $(MAKE_VERSION), and 4.2 or later is needed; on macOS, brew install make and run gmake)
endif

# The directory of the shards, and which of its files they are.
DM_IN ?= shards
# The lists of names beside a matrix are none.
DM_SHARDS ?= $(sort $(filter-out %.rows.txt %.cols.txt,$(wildcard $(DM_IN)/*)))
# The results: DM_OUT/model.tsv, and DM_OUT/resid/SHARD.DM_FORMAT.
DM_OUT ?= dm
DM_FORMAT ?= tsv.zst
# A sample sheet and its column for strata, and a tree. All may be empty.
DM_GROUPS ?=
DM_GROUP_BY ?=
DM_TREE ?=
# More flags, as shell words. Changing them redoes the steps that they concern.
# The input flags, such as --transpose, go to every step that reads a shard.
DM_INPUT_FLAGS ?=
DM_STATS_FLAGS ?=
DM_FIT_FLAGS ?=
DM_RESID_FLAGS ?=
DM_BASIS_FLAGS ?=
DM_PROJECT_FLAGS ?=
DM_ALIGN_FLAGS ?=
# The embedding: its components, and the rows that are sampled for its basis. The seed is not
# dm-split's default, with which the shards may have been split already.
DM_COMPONENTS ?= 10
DM_SAMPLE_ROWS ?= 100000
DM_SAMPLE_SEED ?= 1000
# Its covariates, as for dm-pca --regress and --factor, and the sample sheet that holds them.
DM_REGRESS ?=
DM_FACTOR ?=
DM_SHEET ?=
# The columns of that sheet that have the batches to align, as for dm-align --group-by.
DM_BATCHES ?=
# Shards may share no row. With no, they may: for samples whose rows are named alike.
DM_CHECK_ROWS ?= yes
# Threads for each step. Make runs the shards side by side.
DM_THREADS ?= 1

dm_quote = '$(subst ','\'',$(1))'
dm_option = $(if $(2),$(1) $(call dm_quote,$(2)))

# Make has no way to quote these in a rule.
dm_special := : ; % \# = | * ? [ \ (
$(foreach c,$(dm_special),$(if $(findstring $(c),$(DM_SHARDS) $(DM_OUT) $(DM_GROUPS) $(DM_TREE) $(DM_SHEET)),$(error dm.mk: a file name holds "$(c)"; rename it)))
$(if $(filter-out $(DM_IN)/%,$(DM_SHARDS))$(word 2,$(DM_OUT))$(word 2,$(DM_SHEET)),$(error dm.mk: a file name holds a space, or a shard is outside $(DM_IN); rename or move it))
$(if $(DM_SHARDS),,$(error dm.mk: there are no shards in $(DM_IN); make them with dm-convert --shards))

DM_MODEL := $(DM_OUT)/model.tsv
DM_STATS := $(DM_SHARDS:$(DM_IN)/%=$(DM_OUT)/stats/%.stats)
DM_RESIDUALS := $(DM_SHARDS:$(DM_IN)/%=$(DM_OUT)/resid/%.$(DM_FORMAT))
dm_embedding := $(DM_OUT)/embedding
DM_BASIS := $(dm_embedding)/basis.tsv
DM_SCORES := $(DM_SHARDS:$(DM_IN)/%=$(dm_embedding)/scores/%.tsv)
DM_ALIGNED := $(dm_embedding)/aligned.tsv
dm_flat_stats := $(DM_SHARDS:$(DM_IN)/%=$(dm_embedding)/stats/%.stats)
dm_samples := $(DM_SHARDS:$(DM_IN)/%=$(dm_embedding)/sample/%.dmb)

dm_strata = $(call dm_option,--groups,$(DM_GROUPS)) $(call dm_option,--group-by,$(DM_GROUP_BY))
dm_stats = $(if $(DM_TREE),dm-tree stats --tree $(call dm_quote,$(DM_TREE)),dm-stats) $(dm_strata) $(DM_INPUT_FLAGS) $(DM_STATS_FLAGS)
dm_fit = dm-fit $(DM_FIT_FLAGS)
dm_resid = dm-resid $(dm_strata) $(DM_INPUT_FLAGS) $(DM_RESID_FLAGS)
dm_inputs = $(foreach path,$(DM_STATS),$(call dm_quote,$(path)))

# A sheet that is there only for the batches is no concern of dm-pca.
dm_sheet = $(if $(DM_REGRESS)$(DM_FACTOR)$(if $(DM_BATCHES),,any),$(call dm_option,--groups,$(DM_SHEET)))
dm_covariates = $(dm_sheet) $(call dm_option,--regress,$(DM_REGRESS)) $(call dm_option,--factor,$(DM_FACTOR))
dm_flat = dm-stats $(DM_INPUT_FLAGS)
dm_size = $(call dm_quote,$(strip $(DM_SAMPLE_ROWS)))
dm_sample = dm-split --allow-empty --seed $(DM_SAMPLE_SEED) $(DM_INPUT_FLAGS)
dm_basis = dm-pca --counts -k $(DM_COMPONENTS) $(dm_covariates) $(DM_BASIS_FLAGS)
dm_project = dm-pca --counts $(dm_sheet) $(DM_INPUT_FLAGS) $(DM_PROJECT_FLAGS)
dm_align = dm-align $(call dm_option,--groups,$(DM_SHEET)) $(call dm_option,--group-by,$(DM_BATCHES)) $(DM_ALIGN_FLAGS)
dm_score_inputs = $(foreach path,$(DM_SCORES),$(call dm_quote,$(path)))
dm_flat_inputs = $(foreach path,$(dm_flat_stats),$(call dm_quote,$(path)))
dm_sample_inputs = $(foreach path,$(dm_samples),$(call dm_quote,$(path)))

# Each of these settings is kept in a file that changes only when it does, so that a
# new flag or a removed shard is a new prerequisite.
dm_shards = $(foreach name,$(DM_SHARDS:$(DM_IN)/%=%),$(call dm_quote,$(name)))
dm_settings := shards stats fit resid inputs flat size sample basis project align flat_inputs sample_inputs score_inputs
dm_record = $(shell mkdir -p $(call dm_quote,$(DM_OUT)/.settings))$(file >$(DM_OUT)/.settings/$(1),$(strip $(dm_$(1))))
dm_same = $(and $(findstring $(1),$(2)),$(findstring $(2),$(1)))
$(foreach name,$(dm_settings),$(if $(call dm_same,$(strip $(dm_$(name))),$(strip $(file <$(DM_OUT)/.settings/$(name)))),,$(call dm_record,$(name))))

# So is each shard's place, size and date, since Make itself would miss an older file in its place, or a change inside a directory.
dm_stamps := $(DM_OUT)/.settings/stamps
define dm_stamp
in=$$1 stamps=$$2; shift 2
ls --full-time / >/dev/null 2>&1 && exact=--full-time || exact=-T
for name; do
  now=$$(TZ=UTC0 LC_ALL=C ls -lLRn $$exact -- "$$in/$$name" | sed '/^total /d')
  [ "$$now" = "$$(cat -- "$$stamps/$$name" 2>/dev/null)" ] ||
    { mkdir -p -- "$$(dirname -- "$$stamps/$$name")" && printf '%s\n' "$$now" >"$$stamps/$$name"; }
done
endef
dm_update_stamps = $(file >$(DM_OUT)/.settings/stamp.sh,$(dm_stamp))xargs sh $(foreach path,$(DM_OUT)/.settings/stamp.sh $(DM_IN) $(dm_stamps),$(call dm_quote,$(path))) <$(call dm_quote,$(DM_OUT)/.settings/shards)
$(shell $(dm_update_stamps))

# Every step lists its result in .made, so that only those are ever removed. dm_remove takes those in a
# folder of DM_OUT, and dm_remove_stale spares the ones of today's shards, in any format.
dm_made := $(call dm_quote,$(DM_OUT)/.made)
dm_in_folder = sort -u $(dm_made) 2>/dev/null | awk 'index($$0, "$(1)") == 1 || "$(1)" == ""'
dm_delete = (cd -- $(call dm_quote,$(DM_OUT)) && tr '\n' '\0' | xargs -0 rm -f --)
dm_remove = { $(call dm_in_folder,$(1)) | $(dm_delete); }
dm_current = xargs printf '$(1)%s\n' <$(call dm_quote,$(DM_OUT)/.settings/shards)
dm_remove_stale = { $(dm_current); echo; $(call dm_in_folder,$(1)); } | awk '!NF { made = 1; next } !made { shards[$$0]; next } \
	{ shard = $$0; sub(/[.](gz|zst)$$/, "", shard); sub(/[.][^.]*$$/, "", shard) } !(shard in shards)' | $(dm_delete)
dm_rmdir = (cd -- $(call dm_quote,$(DM_OUT)) && rmdir $(1) 2>/dev/null; true)

.PHONY: dm-residuals dm-model dm-embedding dm-aligned dm-clean
dm-residuals: $(DM_RESIDUALS)
dm-model: $(DM_MODEL)
dm-embedding: $(DM_SCORES)
dm-aligned: $(DM_ALIGNED)
dm-clean:
	$(call dm_remove,)
	rm -rf -- $(foreach path,.fitted .made .settings,$(call dm_quote,$(DM_OUT)/$(path)))
	@$(call dm_rmdir,stats resid embedding/stats embedding/sample embedding/scores embedding)

$(dm_settings:%=$(DM_OUT)/.settings/%):
	$(call dm_record,$(@F))

$(DM_SHARDS:$(DM_IN)/%=$(dm_stamps)/%): | $(DM_OUT)/.settings/shards
	@$(dm_update_stamps)

# A step first removes its old result, so none is left if it fails.
dm_list = printf '%s\n' $(call dm_quote,$(patsubst $(abspath $(DM_OUT))/%,%,$(abspath $(1)))) >>$(dm_made)
dm_start = @mkdir -p -- $(call dm_quote,$(@D)) && rm -f -- $(call dm_quote,$@) && $(call dm_list,$@)

# Each shard's statistics come with a list of its rows, and no row may be in two lists. sort needs little memory.
# Statistics that are older than the folder of the lists have none, and are made again.
dm_keys_dir := $(DM_OUT)/.settings/rows
dm_keys = $(call dm_quote,$(dm_keys_dir)/$(if $(filter $(dm_flat_stats),$@),flat,stats)/$*.txt)
dm_start_keys = mkdir -p -- "$$(dirname -- $(dm_keys))"
dm_check_rows = $(if $(filter no,$(DM_CHECK_ROWS)),true,$(dm_find_shared_rows))
dm_find_shared_rows = (cd -- $(call dm_quote,$(dm_keys_dir)/$(1)) && xargs printf './%s.txt\0' <../../shards | \
	xargs -0 awk '{ print $$0 "\t" substr(FILENAME, 3, length(FILENAME) - 6) }') | LC_ALL=C sort | \
	awk -F'\t' '$$1 "" == row "" && !found++ { printf "dm.mk: the shards %s and %s share the row \"%s\"; remove a stray one, " \
		"add up lanes with dm-convert, keep samples apart with its --prefix-source, or set DM_CHECK_ROWS=no\n", shard, $$2, row >"/dev/stderr" } \
		{ row = $$1; shard = $$2 } END { exit found > 0 }'
$(dm_keys_dir)/kept:
	@mkdir -p -- $(call dm_quote,$(@D)) && touch -- $(call dm_quote,$@)

$(DM_STATS): $(DM_OUT)/stats/%.stats: $(DM_IN)/% $(dm_stamps)/% $(DM_GROUPS) $(DM_TREE) $(DM_OUT)/.settings/stats $(dm_keys_dir)/kept
	$(dm_start) && $(dm_start_keys)
	$(dm_stats) -j $(DM_THREADS) --row-keys $(dm_keys) -o $(call dm_quote,$@) -- $(call dm_quote,$<)

# The model keeps its date if it comes out the same, and then no residual is redone.
$(DM_MODEL): $(DM_OUT)/.fitted ;
$(DM_OUT)/.fitted: private SHELL := bash
$(DM_OUT)/.fitted: $(DM_STATS) $(DM_OUT)/.settings/fit $(DM_OUT)/.settings/inputs $(if $(wildcard $(DM_MODEL)),,dm-refit)
	$(dm_start)
	set -o pipefail; out=$(call dm_quote,$(DM_OUT)); $(call dm_check_rows,stats) && \
		xargs cat -- <"$$out/.settings/inputs" | $(dm_fit) -o "$$out/.fitted" || \
		{ rm -f -- "$$out/.fitted" "$$out/model.tsv"; $(call dm_remove,resid/); $(call dm_rmdir,resid); exit 1; }
	@$(call dm_list,$(DM_MODEL)); $(call dm_remove_stale,stats/); $(call dm_remove_stale,resid/)
	@out=$(call dm_quote,$(DM_OUT)); cmp -s "$$out/.fitted" "$$out/model.tsv" || \
		{ $(call dm_remove,resid/); rm -f -- "$$out/model.tsv" && ln -- "$$out/.fitted" "$$out/model.tsv"; }
.PHONY: dm-refit

$(DM_RESIDUALS): $(DM_OUT)/resid/%.$(DM_FORMAT): $(DM_IN)/% $(dm_stamps)/% $(DM_MODEL) $(DM_OUT)/.settings/resid
	$(dm_start)
	$(dm_resid) -j $(DM_THREADS) -m $(call dm_quote,$(DM_MODEL)) -o $(call dm_quote,$@) -- $(call dm_quote,$<)

# The embedding has flat statistics of its own, so no setting of the residuals concerns it. An input
# flag among those settings would leave it reading other counts than they do.
dm_misplaced = $(filter --transpose% --feature-type% --names% --layer% --genome% --modality% --duplicates%,$(DM_STATS_FLAGS) $(DM_RESID_FLAGS))
dm_check_flags = $(if $(dm_misplaced),$(error dm.mk: the embedding needs $(firstword $(dm_misplaced)) too; move it to DM_INPUT_FLAGS))
dm_drop_embedding = @rm -f -- $(call dm_quote,$(DM_BASIS)) $(call dm_quote,$(DM_ALIGNED)); $(call dm_remove,embedding/scores/); $(call dm_rmdir,embedding/scores)
$(dm_embedding)/model.tsv $(DM_BASIS) $(DM_ALIGNED): private SHELL := bash

$(dm_flat_stats): $(dm_embedding)/stats/%.stats: $(DM_IN)/% $(dm_stamps)/% $(DM_OUT)/.settings/flat $(dm_keys_dir)/kept
	$(dm_check_flags)$(dm_start) && $(dm_start_keys)
	$(dm_flat) -j $(DM_THREADS) --row-keys $(dm_keys) -o $(call dm_quote,$@) -- $(call dm_quote,$<)

$(dm_embedding)/model.tsv: $(dm_flat_stats) $(DM_OUT)/.settings/flat_inputs
	$(dm_start)
	$(dm_drop_embedding)
	set -o pipefail; $(call dm_check_rows,flat) && xargs cat -- <$(call dm_quote,$(DM_OUT)/.settings/flat_inputs) | \
		dm-fit -j $(DM_THREADS) -o $(call dm_quote,$@) || { rm -f -- $(call dm_quote,$@); exit 1; }

# The share of the rows to sample. The model's block line has the number of all rows.
$(dm_embedding)/fraction: $(dm_embedding)/model.tsv $(DM_OUT)/.settings/size
	$(dm_start)
	@case $(dm_size) in ''|0*|*[!0-9]*) echo 'dm.mk: DM_SAMPLE_ROWS must be a number of rows, such as 100000' >&2; exit 1;; esac
	awk -v n=$(dm_size) '$$1 == "block" { print (n < $$5 ? n "/" $$5 : 1) }' <$(call dm_quote,$<) >$(call dm_quote,$@) || \
		{ rm -f -- $(call dm_quote,$@); exit 1; }

$(dm_samples): $(dm_embedding)/sample/%.dmb: $(DM_IN)/% $(dm_stamps)/% $(dm_embedding)/fraction $(DM_OUT)/.settings/sample
	$(dm_start)
	$(dm_sample) -j $(DM_THREADS) --fraction "$$(cat -- $(call dm_quote,$(dm_embedding)/fraction))" \
		--train $(call dm_quote,$@) -- $(call dm_quote,$<)

$(DM_BASIS): $(dm_embedding)/model.tsv $(dm_samples) $(DM_SHEET) $(DM_OUT)/.settings/basis $(DM_OUT)/.settings/sample_inputs
	$(dm_drop_embedding)
	$(dm_start)
	set -o pipefail; xargs cat -- <$(call dm_quote,$(DM_OUT)/.settings/sample_inputs) | \
		$(dm_basis) -j $(DM_THREADS) -m $(call dm_quote,$<) --loadings $(call dm_quote,$@) >/dev/null || \
		{ rm -f -- $(call dm_quote,$@); exit 1; }

$(DM_SCORES): $(dm_embedding)/scores/%.tsv: $(DM_IN)/% $(dm_stamps)/% $(DM_BASIS) $(DM_OUT)/.settings/project
	$(dm_start)
	$(dm_project) -j $(DM_THREADS) --project $(call dm_quote,$(DM_BASIS)) -o $(call dm_quote,$@) -- $(call dm_quote,$<)

$(DM_ALIGNED): $(DM_SCORES) $(DM_SHEET) $(DM_OUT)/.settings/align $(DM_OUT)/.settings/score_inputs
	$(dm_start)
	set -o pipefail; xargs cat -- <$(call dm_quote,$(DM_OUT)/.settings/score_inputs) | \
		$(dm_align) -j $(DM_THREADS) -o $(call dm_quote,$@) || { rm -f -- $(call dm_quote,$@); exit 1; }
