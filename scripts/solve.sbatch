#!/bin/bash
# Runs premas under Slurm. Near its time limit the job saves its work and requeues itself.
#
#     sbatch --ntasks 13 scripts/solve.sbatch wu examples/arm3.poly --mode both
#     sbatch --ntasks 13 --exclusive scripts/sweep.sbatch configs/cluster.toml
#
# sweep.sbatch is a link to this file. Arguments that name no command are those of `premas experiment`, which needs one
# task more than the config's most workers.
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
answer=$PWD/premas-$SLURM_JOB_ID.answer
# srun can end with status 0 when it has started no task, as it may just after a requeue. So the tasks leave a mark.
mark=$PWD/premas-$SLURM_JOB_ID.started
has_run=false
if ((${SLURM_RESTART_COUNT:-0} > 0)) && [[ -e $mark ]]; then has_run=true; fi

is_experiment=true names_output=false arguments=()
for word in "$@"; do
    case $word in
        wu | prove | groebner | solve | gcd | qe | optimize | dp | convert | batch) is_experiment=false ;;
        -o* | --output | --output=*) names_output=true ;;
        # A requeued experiment keeps what it has measured.
        --fresh) if $has_run; then continue; fi ;;
    esac
    arguments+=("$word")
done
if $is_experiment; then
    arguments=(experiment "${arguments[@]}")
else
    arguments+=(--checkpoint "$checkpoint" --resume)
    # A launcher reports success even if it could not write what premas printed.
    $names_output || arguments+=(--output "$answer")
fi

case ${PREMAS_LAUNCHER:-srun} in
    srun) launcher=(srun --mpi="${PREMAS_SRUN_MPI:-pmix}" --kill-on-bad-exit) ;;
    mpirun) launcher=(mpirun --bind-to none -n "$SLURM_NTASKS") ;;
    *) echo "error: PREMAS_LAUNCHER must be srun or mpirun" >&2; exit 2 ;;
esac

# Slurm sends USR1 to this shell before the time limit, and TERM to every process on scancel or pre-emption.
out_of_time=false is_terminated=false
trap 'out_of_time=true; kill -USR1 "${run:-}" 2>/dev/null' USR1
trap 'is_terminated=true' TERM
rm -f "$mark" "$answer"
for _ in 1 2 3; do
    # shellcheck disable=SC2016 # The task's own shell expands these.
    "${launcher[@]}" sh -c ': >"$0" && exec "$@"' "$mark" "${PREMAS:-premas}" "${arguments[@]}" &
    run=$!
    # A trapped signal ends `wait` early.
    while kill -0 "$run" 2>/dev/null; do wait "$run"; done
    wait "$run"
    status=$?
    [[ -e $mark ]] && break
    echo "error: ${launcher[0]} started no task" >&2
    if ((status != 0)); then break; fi
    status=1
    if $out_of_time; then break; fi
done

if [[ -e $answer ]]; then
    if cat "$answer"; then
        rm "$answer"
    else
        echo "error: the answer could not be printed; it is in $answer" >&2
        status=1
    fi
fi
if ((status == 0)); then
    $is_experiment || rm -f "$checkpoint"
elif $out_of_time && ((${SLURM_RESTART_COUNT:-0} < ${PREMAS_MAX_REQUEUES:-20})); then
    echo "note: requeueing job $SLURM_JOB_ID" >&2
    if $has_run; then : >"$mark"; fi
    scontrol requeue "$SLURM_JOB_ID"
    exit "$status"
fi
# After pre-emption Slurm requeues the job itself.
$is_terminated || rm -f "$mark"
exit "$status"
