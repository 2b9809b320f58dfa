#!/bin/bash
# Solves one problem under Slurm. Near its time limit the job saves a checkpoint and requeues itself.
#
#     sbatch --ntasks 13 scripts/solve.sbatch wu examples/arm3.poly --mode both
#
# PREMAS               the program, if it is not on the PATH
# PREMAS_LAUNCHER      srun (default) or mpirun
# PREMAS_SRUN_MPI      srun's --mpi: pmix (default) for Open MPI, pmi2 for MPICH
# PREMAS_MAX_REQUEUES  20 by default
# PREMAS_CHECKPOINT    an earlier job's checkpoint to go on from; removed once there is an answer
#
#SBATCH --job-name=premas
#SBATCH --ntasks=13
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --output=premas-%j.out
#SBATCH --error=premas-%j.err
#SBATCH --open-mode=append
set -u
checkpoint=${PREMAS_CHECKPOINT:-premas-$SLURM_JOB_ID.checkpoint}

case ${PREMAS_LAUNCHER:-srun} in
    srun) launcher=(srun --mpi="${PREMAS_SRUN_MPI:-pmix}" --kill-on-bad-exit) ;;
    mpirun) launcher=(mpirun --bind-to none -n "$SLURM_NTASKS") ;;
    *) echo "error: PREMAS_LAUNCHER must be srun or mpirun" >&2; exit 2 ;;
esac

# Slurm sends USR1 to this shell before the time limit, and TERM to every process on scancel or pre-emption.
out_of_time=false
trap 'out_of_time=true; kill -USR1 "${run:-}" 2>/dev/null' USR1
trap ':' TERM
# srun can end with status 0 when it has started no task, as it may just after a requeue. So the tasks leave a mark.
mark=$PWD/premas-$SLURM_JOB_ID.started
rm -f "$mark"
for _ in 1 2 3; do
    # shellcheck disable=SC2016 # The task's own shell expands these.
    "${launcher[@]}" sh -c ': >"$0" && exec "$@"' "$mark" \
        "${PREMAS:-premas}" "$@" --checkpoint "$checkpoint" --resume &
    run=$!
    # A trapped signal ends `wait` early.
    while kill -0 "$run" 2>/dev/null; do wait "$run"; done
    wait "$run"
    status=$?
    rm "$mark" 2>/dev/null && break
    echo "error: ${launcher[0]} started no task" >&2
    if ((status != 0)); then break; fi
    status=1
    if $out_of_time; then break; fi
done

if ((status == 0)); then
    rm -f "$checkpoint"
elif $out_of_time && ((${SLURM_RESTART_COUNT:-0} < ${PREMAS_MAX_REQUEUES:-20})); then
    echo "note: requeueing job $SLURM_JOB_ID" >&2
    scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
