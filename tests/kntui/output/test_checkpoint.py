"""An interrupted study resumes from its checkpoint and gives the numbers of an unbroken run."""

import signal
from contextlib import closing
from pathlib import Path

import pytest

import kntui
from kntui.output.checkpoint import Checkpoint
from kntui.studies.job import Job
from kntui.studies.study import start_study
from kntui_engine.simulate.ensembles.batch import Batch
from kntui_engine.simulate.ensembles.ensemble import Ensemble
from kntui_engine.simulate.ensembles.measures import EachStep
from tests.comparing import assert_same_columns
from tests.processes import KNTUI, interruptible, wait_until
from tests.specs import finished, pair_spec


@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_the_same_command_resumes_after_a_signal(cli, ending):
    line = "sweep --n 4000 --q 0.1,0.2,0.3 --eta 1e-4 --realizations 700 --settle 200 --steps 800 -o out.json"
    hasty = "import kntui.output.checkpoint as c, kntui.cli.main as m; c.INTERVAL = 0.05; m.console()"
    with interruptible([KNTUI[0], "-c", hasty, *line.split(), "--threads", "1"]) as process:
        wait_until(lambda: list(Path().glob("*.resume")))
        process.send_signal(getattr(signal, ending))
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
    assert_same_columns(job.study.result(), getattr(kntui, kind)(checkpoint.scenario))


def test_leftovers_of_another_scenario_or_version_or_damaged_ones_are_never_mixed_in(cli, monkeypatch):
    line, scenario = "run --n 100 --steps 5 --seed 1 -o out.csv", kntui.Scenario(n=100, steps=5, seed=1, study="run")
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


def test_a_second_interruption_keeps_the_saved_batches_that_were_not_reached_again():
    def opened():
        return Checkpoint(Path("out.csv"), "critical", kntui.Scenario(seed=1), print)

    def ensemble(q):
        return Ensemble(pair_spec(100, transient=0), [q], 2, 1, EachStep(0, 3))

    early, late = finished(ensemble(0.1)), finished(ensemble(0.2))
    opened().save([Batch([early]), Batch([late])])

    interrupted, first_batch = opened(), Batch([ensemble(0.1)])
    interrupted.restore(0, first_batch)
    interrupted.save([first_batch])

    resumed = ensemble(0.2)
    opened().restore(1, Batch([resumed]))
    assert resumed.mean.tolist() == late.mean.tolist()


def test_no_flipped_bit_in_the_directory_goes_unnoticed_or_raises():
    def opened():
        return Checkpoint(Path("out.csv"), "run", kntui.Scenario(), said.append)

    said = []
    first = opened()
    first.save([])
    whole = first.path.read_bytes()
    for position in range(whole.index(b"PK\x01\x02"), len(whole)):
        for bit in range(8):
            first.path.write_bytes(whole[:position] + bytes([whole[position] ^ 1 << bit]) + whole[position + 1 :])
            assert opened().scenario == first.scenario or "is damaged" in said[-1]


def test_outputs_whose_long_names_differ_at_the_end_share_no_checkpoint():
    assert len({Checkpoint(Path("x" * 80 + end), "run", kntui.Scenario(), print).path for end in "12"}) == 2
