# config.yaml for Snakemake 8 and later, which read this file in its place and need
# snakemake-executor-plugin-cluster-sync. Without an executor they run every job locally.
executor: cluster-sync
cluster-sync-submit-cmd: >-
  mkdir -p .snakemake/slurm &&
  sbatch --wait --job-name=dm-{rule} --cpus-per-task={threads} --mem={resources.mem_mb}M
  --output=.snakemake/slurm/%x-%j.log
default-resources:
  - mem_mb=1000
jobs: 100
retries: 2
latency-wait: 30
rerun-incomplete: true
