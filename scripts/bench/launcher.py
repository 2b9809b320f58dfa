"""Runs one command, and prints its exit status, wall time and peak memory: `launcher.py SECONDS CORE OUT ERR CMD...`.

This is a process of its own because Linux counts a parent's memory in its child's peak: the parent must be small.
It adopts the command's orphans, so that it can also end those that left its process group, as QEPCAD's Singular does.
"""

import ctypes
import os
import select
import signal
import sys
import time

PR_SET_CHILD_SUBREAPER = 36


def wait_for(pid: int, seconds: float) -> bool:
    """Whether the process ends in time. It is not reaped, so its id stays ours."""
    handle = os.pidfd_open(pid)
    try:
        return bool(select.select([handle], [], [], seconds)[0])
    finally:
        os.close(handle)


def children() -> list[int]:
    found = []
    for name in filter(str.isdigit, os.listdir("/proc")):
        try:
            with open(f"/proc/{name}/stat", "rb") as status:
                parent = int(status.read().rpartition(b")")[2].split()[1])
        except (OSError, IndexError):
            continue
        if parent == os.getpid():
            found.append(int(name))
    return found


def end_descendants() -> None:
    while left := children():
        for pid in left:
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)


def main() -> None:
    seconds, core, out, err, *command = sys.argv[1:]
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if core != "any":
        os.sched_setaffinity(0, {int(core)})
    flags = os.O_WRONLY | os.O_CREAT | os.O_TRUNC
    files = [(os.POSIX_SPAWN_OPEN, 1, out, flags, 0o644), (os.POSIX_SPAWN_OPEN, 2, err, flags, 0o644)]
    try:
        start = time.perf_counter()
        pid = os.posix_spawnp(command[0], command, os.environ, file_actions=files, setpgroup=0)
        finished = wait_for(pid, float(seconds))
        wall = time.perf_counter() - start
        if not finished:
            # A moment's grace lets mpirun remove its shared memory.
            os.killpg(pid, signal.SIGTERM)
            wait_for(pid, 2)
        os.killpg(pid, signal.SIGKILL)
        _, status, usage = os.wait4(pid, 0)
        print(os.waitstatus_to_exitcode(status) if finished else "timeout", wall, usage.ru_maxrss)
    finally:
        end_descendants()


if __name__ == "__main__":
    main()
