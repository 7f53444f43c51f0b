"""Work that holds the GIL goes to processes, which end with the run however it ends."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from pyrisk.errors import InputError, PyriskError
from pyrisk.runs.workers import threads
from tests.support import ROOT, wait_until

# With no guard of __main__: a worker that imported it would print "begun" again.
SCRIPT = """
import os, sys, time
from pyrisk.runs.workers import threads

def work(task):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(600)

print("begun", flush=True)
try:
    with threads(2) as workers:
        list(workers.map_in_processes(work, range(8)))
except KeyboardInterrupt:
    sys.exit(130)
"""


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_one_worker_needs_no_process():
    with threads(1) as workers:
        assert set(workers.map_in_processes(lambda _: os.getpid(), range(3))) == {os.getpid()}


def test_one_pool_serves_the_run_in_order_and_passes_errors_on():
    def refuse(task):
        raise InputError(f"No {task}.")

    with threads(2) as workers:
        squares = list(workers.map_in_processes(lambda task: (task**2, os.getpid()), range(20)))
        cubes = list(workers.map_in_processes(lambda task: (task**3, os.getpid()), range(20)))
        with pytest.raises(InputError, match="No 7"):
            list(workers.map_in_processes(refuse, [7]))
        with pytest.raises(PyriskError, match="fewer --workers"):
            list(workers.map_in_processes(os._exit, [1]))
    assert [answer for answer, _ in squares + cubes] == [task**power for power in (2, 3) for task in range(20)]
    pids = {pid for _, pid in squares + cubes}
    assert len(pids) <= 2 and os.getpid() not in pids
    assert not any(map(is_running, pids))


@pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")
@pytest.mark.parametrize("ending", ["ctrl-c", "killed"])
def test_a_plain_script_leaves_no_worker_behind(tmp_path, ending):
    (tmp_path / "script.py").write_text(SCRIPT)
    script = subprocess.Popen(
        [sys.executable, tmp_path / "script.py"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it ignored
    )
    assert script.stdout.readline() == "begun\n"
    pids = [int(script.stdout.readline()) for _ in range(2)]
    if ending == "ctrl-c":
        os.killpg(script.pid, signal.SIGINT)
        assert script.communicate(timeout=60) == ("", "")
        assert script.returncode == 130
    else:
        script.kill()
        script.communicate(timeout=60)
    wait_until(lambda: not any(map(is_running, pids)))
