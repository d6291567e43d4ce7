#!/usr/bin/env bash
#SBATCH --job-name=moa
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=16
#SBATCH --cpus-per-task=8
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#
# Runs Moa until shortly before the time limit, and queues itself again until the run is done.
#
#   sbatch examples/resume.slurm DIR compare CASE [OPTION...]    starts a run in DIR
#   sbatch examples/resume.slurm DIR resume [OPTION...]          continues or extends one
#
# MOA_EXECUTABLE names the program. MOA_MARGIN_S is the time kept free for the last checkpoint.
set -euo pipefail

if [ $# -lt 2 ]; then
  echo "usage: sbatch resume.slurm DIR compare|run|resume [ARGUMENT...]" >&2
  exit 2
fi
directory=$1
command=$2
shift 2
margin_s=${MOA_MARGIN_S:-900}
export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}

if [ "$command" = resume ]; then
  arguments=(resume "$directory" "$@")
elif [ "${SLURM_RESTART_COUNT:-0}" -gt 0 ] && [ -e "$directory/run.json" ]; then
  arguments=(resume "$directory")
else
  arguments=("$command" "$@" --out "$directory")
fi

left=$(squeue --noheader --jobs "$SLURM_JOB_ID" --format %L)
if ! [[ $left =~ ^((([0-9]+)-)?([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
  echo "resume.slurm: the time left is \"$left\", but the job needs a --time" >&2
  exit 2
fi
hours=$((10#${BASH_REMATCH[3]:-0} * 24 + 10#${BASH_REMATCH[4]:-0}))
wall_s=$((hours * 3600 + 10#${BASH_REMATCH[5]} * 60 + 10#${BASH_REMATCH[6]} - margin_s))
if [ "$wall_s" -lt 0 ]; then
  echo "resume.slurm: MOA_MARGIN_S is $margin_s, but it must be below the time left, $left" >&2
  exit 2
fi

status=0
srun --cpus-per-task "$OMP_NUM_THREADS" "${MOA_EXECUTABLE:-build/bin/moa}" "${arguments[@]}" \
  --max-wall "$wall_s" || status=$?

# Exit code 3 before the time is up means that someone stopped the run with a signal.
if [ "$status" -eq 3 ] && [ "$SECONDS" -ge "$wall_s" ]; then
  exec scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
