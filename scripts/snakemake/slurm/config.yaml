# A Slurm profile for Snakemake 7. sbatch --wait reports a killed job as a failed one,
# which is then run again. Set SBATCH_PARTITION, SBATCH_ACCOUNT or SBATCH_TIMELIMIT
# in the environment as your cluster needs. Later versions read config.v8+.yaml instead.
cluster-sync: >-
  mkdir -p .snakemake/slurm &&
  sbatch --wait --job-name=dm-{rule} --cpus-per-task={threads} --mem={resources.mem_mb}M
  --output=.snakemake/slurm/%x-%j.log
default-resources:
  - mem_mb=1000
jobs: 100
retries: 2
latency-wait: 30
rerun-incomplete: true
