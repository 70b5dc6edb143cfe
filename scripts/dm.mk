# Statistics for each shard, one fit, and residuals for each shard. For GNU Make 4.2 and later:
#
#   DM_IN := shards
#   include dm.mk
#
# and then make -j 8 dm-residuals, or dm-model, or dm-clean.

# The directory of the shards, and which of its files they are.
DM_IN ?= shards
DM_SHARDS ?= $(sort $(wildcard $(DM_IN)/*))
# The results: DM_OUT/model.tsv, and DM_OUT/resid/SHARD.DM_FORMAT.
DM_OUT ?= dm
DM_FORMAT ?= tsv.zst
# A sample sheet and its column for strata, and a tree. All may be empty.
DM_GROUPS ?=
DM_GROUP_BY ?=
DM_TREE ?=
# More flags, as shell words. Changing them redoes the steps that they concern.
DM_STATS_FLAGS ?=
DM_FIT_FLAGS ?=
DM_RESID_FLAGS ?=
# Threads for each step. Make runs the shards side by side.
DM_THREADS ?= 1

dm_quote = '$(subst ','\'',$(1))'
dm_option = $(if $(2),$(1) $(call dm_quote,$(2)))

# Make has no way to quote these in a rule.
dm_special := : ; % \# = | * ? [ \ (
$(foreach c,$(dm_special),$(if $(findstring $(c),$(DM_SHARDS) $(DM_OUT) $(DM_GROUPS) $(DM_TREE)),$(error dm.mk: a file name holds "$(c)"; rename it)))
$(if $(filter-out $(DM_IN)/%,$(DM_SHARDS))$(word 2,$(DM_OUT)),$(error dm.mk: a file name holds a space, or a shard is outside $(DM_IN); rename or move it))
$(if $(DM_SHARDS),,$(error dm.mk: there are no shards in $(DM_IN); make them with dm-convert --shards))

DM_MODEL := $(DM_OUT)/model.tsv
DM_STATS := $(DM_SHARDS:$(DM_IN)/%=$(DM_OUT)/stats/%.stats)
DM_RESIDUALS := $(DM_SHARDS:$(DM_IN)/%=$(DM_OUT)/resid/%.$(DM_FORMAT))

dm_strata = $(call dm_option,--groups,$(DM_GROUPS)) $(call dm_option,--group-by,$(DM_GROUP_BY))
dm_stats = $(if $(DM_TREE),dm-tree stats --tree $(call dm_quote,$(DM_TREE)),dm-stats) $(dm_strata) $(DM_STATS_FLAGS)
dm_fit = dm-fit $(DM_FIT_FLAGS)
dm_resid = dm-resid $(dm_strata) $(DM_RESID_FLAGS)
dm_inputs = $(foreach path,$(DM_STATS),$(call dm_quote,$(path)))

# Each of these settings is kept in a file that changes only when it does, so that a
# new flag or a removed shard is a new prerequisite.
dm_settings := stats fit resid inputs
dm_record = $(shell mkdir -p $(call dm_quote,$(DM_OUT)/.settings))$(file >$(DM_OUT)/.settings/$(1),$(strip $(dm_$(1))))
dm_same = $(and $(findstring $(1),$(2)),$(findstring $(2),$(1)))
$(foreach name,$(dm_settings),$(if $(call dm_same,$(strip $(dm_$(name))),$(strip $(file <$(DM_OUT)/.settings/$(name)))),,$(call dm_record,$(name))))

.PHONY: dm-residuals dm-model dm-clean
dm-residuals: $(DM_RESIDUALS)
dm-model: $(DM_MODEL)
dm-clean:
	rm -rf -- $(foreach path,stats resid model.tsv .fitted .settings,$(call dm_quote,$(DM_OUT)/$(path)))

$(dm_settings:%=$(DM_OUT)/.settings/%):
	$(call dm_record,$(@F))

# A step first removes its old result, so none is left if it fails.
dm_start = @mkdir -p -- $(call dm_quote,$(@D)) && rm -f -- $(call dm_quote,$@)

$(DM_STATS): $(DM_OUT)/stats/%.stats: $(DM_IN)/% $(DM_GROUPS) $(DM_TREE) $(DM_OUT)/.settings/stats
	$(dm_start)
	$(dm_stats) -j $(DM_THREADS) -o $(call dm_quote,$@) -- $(call dm_quote,$<)

# The model keeps its date if it comes out the same, and then no residual is redone.
$(DM_MODEL): $(DM_OUT)/.fitted ;
$(DM_OUT)/.fitted: private SHELL := bash
$(DM_OUT)/.fitted: $(DM_STATS) $(DM_OUT)/.settings/fit $(DM_OUT)/.settings/inputs $(if $(wildcard $(DM_MODEL)),,dm-refit)
	$(dm_start)
	set -o pipefail; out=$(call dm_quote,$(DM_OUT)); xargs cat -- <"$$out/.settings/inputs" | $(dm_fit) -o "$$out/.fitted" || \
		{ rm -rf -- "$$out/.fitted" "$$out/model.tsv" "$$out/resid"; exit 1; }
	@out=$(call dm_quote,$(DM_OUT)); cmp -s "$$out/.fitted" "$$out/model.tsv" || \
		{ rm -rf -- "$$out/resid" "$$out/model.tsv" && ln -- "$$out/.fitted" "$$out/model.tsv"; }
.PHONY: dm-refit

$(DM_RESIDUALS): $(DM_OUT)/resid/%.$(DM_FORMAT): $(DM_IN)/% $(DM_MODEL) $(DM_OUT)/.settings/resid
	$(dm_start)
	$(dm_resid) -j $(DM_THREADS) -m $(call dm_quote,$(DM_MODEL)) -o $(call dm_quote,$@) -- $(call dm_quote,$<)
