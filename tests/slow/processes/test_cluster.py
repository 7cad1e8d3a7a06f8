"""A study on a Dask cluster gives the numbers of a local run, and copes with lost workers and schedulers."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

import kntui
from kntui.studies import cluster
from kntui.studies.job import Job
from kntui.studies.study import start_study
from tests.comparing import assert_same_columns
from tests.processes import KNTUI, interruptible, posix_only, wait_until

IS_WINE = os.name == "nt" and hasattr(ctypes.windll.ntdll, "wine_get_version")
pytestmark = pytest.mark.skipif(IS_WINE, reason="Dask never finishes calibrating its clock under Wine.")
SMALL_CLUSTER = """
import time
from distributed import LocalCluster
cluster = LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None, processes=False, protocol="tcp")
print(cluster.scheduler_address, flush=True)
time.sleep(200)
"""


def test_a_cluster_gives_the_same_numbers_though_a_worker_is_killed(cli):
    from distributed import Client, LocalCluster

    scenario = kntui.Scenario(n=2000, q="0.1:0.3:8", eta=1e-4, alpha=[1, 0.5], realizations=300, seed=3)
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None, processes=False, protocol="tcp") as local:
        address = local.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--host", "127.0.0.1"]
        command += ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        processes = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            with Client(address) as client:
                client.wait_for_workers(2, timeout=60)
                job = Job(start_study("sweep", scenario), scheduler=address)
                for _ in job.steps():
                    if job.fraction > 0.2:
                        processes[0].kill()
                assert len(client.nthreads()) == 1
                assert_same_columns(job.study.result(), kntui.sweep(scenario))
                genes = kntui.load("yeast", eta=0.01, realizations=300)
                assert_same_columns(kntui.network(genes, scheduler=address), kntui.network(genes))
                client.run(exec, "import kntui; kntui.__version__ = '0.0.1'")
            outcome = cli(f"sweep --scheduler {address}")
            assert outcome.code == 2
            assert "a worker has kntui 0.0.1" in outcome.err
        finally:
            for process in processes:
                process.kill()
                process.wait()


def test_an_unreachable_scheduler_gets_a_clear_message(cli, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    # The socket is bound but does not listen, so the port refuses connections and belongs to nobody else.
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        outcome = cli(f"sweep --seed 1 --scheduler tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert (outcome.code, outcome.err.count("\n")) == (2, 1)
    assert "cannot reach a Dask scheduler" in outcome.err


@posix_only("SIGSTOP")
def test_a_large_block_draws_no_warning_and_a_silent_scheduler_does_not_block_ctrl_c():
    quiet = {"stderr": subprocess.DEVNULL, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", SMALL_CLUSTER], **quiet) as scheduler:
        line = f"sweep --n 1e6 --q 0:0.3:8 --steps 1e5 -o out.csv --scheduler {scheduler.stdout.readline()}"
        with interruptible([*KNTUI, *line.split()], stderr=subprocess.PIPE, text=True) as process:
            try:
                wait_until(lambda: any(path.stat().st_size > 10**7 for path in Path().glob("*.resume")))
                scheduler.send_signal(signal.SIGSTOP)
                # This wait leaves a question to the scheduler unanswered.
                time.sleep(cluster.ASKING_INTERVAL + 0.5)
                process.send_signal(signal.SIGINT)
                said = process.communicate(timeout=20)[1]
            finally:
                scheduler.kill()
                process.kill()
    assert process.returncode == 130
    assert "the same command resumes it" in said
    assert "graph" not in said
