#!/bin/bash
# Submits the sbatch scripts to a private one-node Slurm on loopback: a solve and a sweep with each launcher, and a
# solve that is signalled, requeues itself and resumes. Needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
#
#     scripts/test-slurm.sh [PROGRAM]
set -euo pipefail

project=$(cd "$(dirname "$0")/.." && pwd)
PREMAS=$(realpath "${1:-${CARGO_TARGET_DIR:-$project/target}/release/premas}")
work=$(mktemp -d)
host=$(hostname -s)
port=$((20000 + $$ % 5000 * 2))
daemons=()
export PREMAS SLURM_CONF=$work/slurm.conf OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo PATH=$PATH:/usr/sbin

clean_up() {
    local status=$?
    ((status == 0)) || tail -n 20 "$work"/*.log "$work"/premas-*.err >&2 || true
    timeout 5 scancel --user root 2>/dev/null || true
    for _ in $(seq 50); do
        [[ -n $(timeout 2 squeue --noheader 2>/dev/null) ]] || break
        sleep 0.2
    done
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$work"
}
trap clean_up EXIT

fail() {
    echo "error: $*" >&2
    exit 1
}

# Waits up to two minutes for a command to succeed.
await() {
    for _ in $(seq 1200); do
        "$@" && return
        sleep 0.1
    done
    fail "still waiting for: $*"
}

start_slurm() {
    chmod 755 "$work"
    mkdir state spool tmp
    (umask 077 && head -c 64 /dev/urandom >munge.key)
    cat >"$SLURM_CONF" <<END
ClusterName=premas
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
SlurmUser=root
AuthInfo=socket=$work/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
TmpFS=$work/tmp
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=12
PartitionName=test Nodes=ALL Default=YES State=UP
END
    munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
        --pid-file="$work/munged.pid" --seed-file="$work/munged.seed" >munged.log 2>&1 &
    daemons+=($!)
    await test -S munge.socket
    slurmctld -D >slurmctld.log 2>&1 &
    daemons+=($!)
    slurmd -D >slurmd.log 2>&1 &
    daemons+=($!)
    await node_is_idle
}

node_is_idle() { [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]]; }
state_of() { squeue --noheader --states all --jobs "$1" --format %T; }
is_requeued() { [[ $(state_of "$1") == PENDING ]]; }
has_ended() { [[ $(state_of "$1") =~ COMPLETED|FAILED|CANCELLED ]]; }
has_results() { (($(stat --format %s "$1" 2>/dev/null || echo 0) > 1000)); }
submit() { PREMAS_LAUNCHER=$1 sbatch --parsable --ntasks 3 "$project/scripts/$2" "${@:3}"; }
without_run() { sed 's/"run":.*//'; }

expect_success() {
    await has_ended "$1"
    [[ $(state_of "$1") == COMPLETED ]] || fail "job $1 failed"
}

expect_answer() {
    expect_success "$1"
    grep -q '"transport": *"mpi"' "premas-$1.out" || fail "job $1 did not run on MPI"
    [[ $(tr -d '\n' <"premas-$1.out" | without_run) == "$expected" ]] || fail "job $1 gave another answer"
    [[ ! -e premas-$1.checkpoint ]] || fail "job $1 left its checkpoint"
}

cd "$work"
start_slurm
cat >sweep.toml <<END
repeats = 1
modes = ["prem", "prec"]
[[problems]]
file = "$project/examples/arm3.poly"
END
solve=(wu "$project/examples/arm3.poly" --strategy textbook --arith ball --ladder "38,48" --all-rungs --json)
expected=$("$PREMAS" "${solve[@]}" | tr -d '\n' | without_run)

declare -A sweeps solves
for launcher in srun mpirun; do
    sweeps[$launcher]=$(submit $launcher sweep.sbatch sweep.toml --output $launcher)
done
for launcher in srun mpirun; do
    expect_success "${sweeps[$launcher]}"
    grep -q '^arm3,measured,prec,.*,2,1,' $launcher/results.csv || fail "the sweep under $launcher lacks a row"
    echo "ok: a sweep under $launcher"
done

for launcher in srun mpirun; do
    job=$(submit $launcher solve.sbatch "${solve[@]}")
    solves[$launcher]=$job
    await has_results "premas-$job.checkpoint"
    scancel --batch --signal USR1 "$job"
done
for launcher in srun mpirun; do
    job=${solves[$launcher]}
    await is_requeued "$job"
    grep -q 'stopped by SIGUSR1' "premas-$job.err" || fail "job $job did not report the signal"
    # Slurm would hold a requeued job back for two minutes.
    scontrol update JobId="$job" StartTime=now+2
done
for launcher in srun mpirun; do
    expect_answer "${solves[$launcher]}"
    grep -q '"resumed_jobs": *[1-9]' "premas-${solves[$launcher]}.out" || fail "the job under $launcher did not resume"
    echo "ok: a solve under $launcher is signalled, requeued and resumed"
done

# Without --kill-on-bad-exit, srun leaves the other ranks running when one dies. They must notice for themselves.
srun --mpi=pmix --ntasks 3 "$PREMAS" "${solve[@]}" --checkpoint "$work/killed" >killed.log 2>&1 &
step=$!
await has_results killed
kill -KILL "$(pgrep --newest --full "^$PREMAS .*$work/killed")"
timeout 10 tail --pid $step --follow /dev/null || fail "ranks outlived a killed one"
echo "ok: a killed rank ends the others"

status=0
srun --mpi=none --ntasks 2 "$PREMAS" "${solve[@]}" >stranded.log 2>&1 || status=$?
if ((status != 2)) || ! grep -q 'add --mpi=pmix' stranded.log; then
    fail "srun without MPI support was not explained"
fi
echo "ok: srun without MPI support is explained"

{ yes '# padding' | head -n 2000000 || true; echo 'x^2 = 2'; } >large.poly
timeout 60 srun --mpi=pmix --ntasks 3 "$PREMAS" solve - <large.poly >large.log 2>&1 || fail "large input did not arrive"
grep -q '^2 solutions' large.log || fail "large input gave no answer"
echo "ok: large standard input reaches the master"

# The shell stays between Slurm and premas, as one that is typed at does.
typed="srun --pty --mpi=pmix --ntasks 3 bash -c '$PREMAS solve $work/large.poly --json --workers 2; true'"
timeout 60 script -qec "$typed" /dev/null >pty.log 2>&1 </dev/null || true
grep -q '"transport":"threads"' pty.log || fail "a command at a shell from srun --pty did not run on its own"
echo "ok: a command at a shell from srun --pty runs on its own"
