"""Interrupted studies, and studies on a cluster, give the numbers of an unbroken local run."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import kntui
from kntui.output.checkpoint import Checkpoint
from kntui.studies import cluster
from kntui.studies.job import Job
from kntui.studies.study import start_study
from tests.pty_session import KNTUI


def until(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def interruptible(command, **options):
    """A script that starts pytest in the background has it, and so its children, ignore SIGINT."""
    return subprocess.Popen(command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **options)


def assert_same(table, other):
    for name in table:
        np.testing.assert_array_equal(table[name], other[name])


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_the_same_command_resumes_after_a_signal(cli, ending):
    line = "sweep --n 4000 --q 0.1,0.2,0.3 --eta 1e-4 --realizations 700 --steps 3000 -o out.json"
    hasty = "import kntui.output.checkpoint as c, kntui.cli.main as m; c.INTERVAL = 0.3; m.console()"
    with interruptible([KNTUI[0], "-c", hasty, *line.split(), "--threads", "1"]) as process:
        until(lambda: list(Path().glob("*.resume")))
        process.send_signal(ending)
    assert not Path("out.json").exists()
    assert "Resuming" in cli(line).err
    assert not list(Path().glob("*.resume"))
    assert cli("sweep out.json --format json").out == Path("out.json").read_text()


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        ("run", {"n": 50_000, "steps": 400}),
        ("sites", {"n": 3000, "realizations": 3}),
        ("network", {"network": "a, b\nb, !a | c\n", "eta": 0.1, "steps": 20_000}),
        ("critical", {"n": 3000, "realizations": 64}),
    ],
)
def test_a_study_resumes_in_the_middle_of_a_block(kind, values, monkeypatch):
    monkeypatch.setattr("kntui.studies.job.LOCAL_LEG_SECONDS", 0)
    scenario, fractions = kntui.Scenario(**values), []
    for stop_at in (0.3, 0.6, 2):
        checkpoint = Checkpoint(Path("out.csv"), kind, scenario, print)
        job = Job(start_study(kind, checkpoint.scenario), checkpoint=checkpoint)
        with closing(job.steps()) as steps:
            fractions.append([job.fraction for _ in iter(lambda: job.fraction > stop_at or next(steps, True), True)])  # noqa: B023
        checkpoint.save(job.batches)
    assert kind == "critical" or next(filter(None, fractions[2])) >= 0.6
    assert_same(job.study.result(), getattr(kntui, kind)(checkpoint.scenario))


def test_leftovers_of_another_scenario_or_version_or_damaged_ones_are_never_mixed_in(cli, monkeypatch):
    line, scenario = "run --n 100 --steps 5 --seed 1 -o out.csv", kntui.Scenario(n=100, steps=5, seed=1)
    own = Checkpoint(Path("out.csv"), "run", scenario, print).path
    other = Checkpoint(Path("out.csv"), "run", scenario.replace(q=0.1), print)
    other.save([])
    with monkeypatch.context() as patch:
        patch.setattr("kntui.output.checkpoint.__version__", "0.1")
        Checkpoint(Path("out.csv"), "run", scenario, print).save([])
    for content in (other.path.read_bytes(), other.path.read_bytes()[:100], b""):
        own.write_bytes(content)
        said = cli(line).err
        assert "starts afresh" in said
        assert said.count("another scenario or version") >= 2
        assert Path("out.csv").read_text() == cli(line.removesuffix(" -o out.csv")).out


def test_a_cluster_gives_the_same_numbers_though_a_worker_is_killed(cli):
    from distributed import Client, LocalCluster

    scenario = kntui.Scenario(n=2000, q="0.1:0.3:8", eta=1e-4, realizations=600, seed=3)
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
                assert_same(job.study.result(), kntui.sweep(scenario))
                genes = kntui.load("yeast", eta=0.01, realizations=300)
                assert_same(kntui.network(genes, scheduler=address), kntui.network(genes))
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
    with socket.socket() as ours:  # bound, so the port is nobody else's, but not listening
        ours.bind(("127.0.0.1", 0))
        outcome = cli(f"sweep --scheduler tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert (outcome.code, outcome.err.count(os.linesep)) == (2, 1)
    assert "cannot reach a Dask scheduler" in outcome.err


SMALL_CLUSTER = """
import time
from distributed import LocalCluster
cluster = LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None, processes=False, protocol="tcp")
print(cluster.scheduler_address, flush=True)
time.sleep(200)
"""


def test_a_large_block_draws_no_warning_and_a_silent_scheduler_does_not_block_ctrl_c():
    quiet = {"stderr": subprocess.DEVNULL, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", SMALL_CLUSTER], **quiet) as scheduler:
        line = f"sweep --n 1e6 --q 0:0.3:8 --steps 1e5 -o out.csv --scheduler {scheduler.stdout.readline()}"
        with interruptible([*KNTUI, *line.split()], stderr=subprocess.PIPE, text=True) as process:
            try:
                until(lambda: any(path.stat().st_size > 10**7 for path in Path().glob("*.resume")))
                scheduler.send_signal(signal.SIGSTOP)
                time.sleep(cluster.ASKING_INTERVAL + 0.5)  # so that a question is left unanswered
                process.send_signal(signal.SIGINT)
                said = process.communicate(timeout=20)[1]
            finally:
                scheduler.kill()
                process.kill()
    assert process.returncode == 130
    assert "the same command resumes it" in said
    assert "graph" not in said
