"""The declarations of all studies and views, from which the commands, the app's keys and two parameters are built.

A declaration names its classes and does not import them, because the help and the keys are needed before numpy has
loaded.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

SIZE_PARAMETERS = {"n", "transient", "steps", "realizations"}


class Default(NamedTuple):
    """A study's own default for a parameter."""

    value: str = ""
    """The value, written as on the command line. It is empty if the study computes a value for each case."""
    remark: str = ""
    """The words that follow the value in the help."""


class StudyKey(NamedTuple):
    """The key that starts a study from the watched pair."""

    letter: str
    word: str
    """The word beside the key in the footer and the help."""
    meaning: str
    """The text of the study's entry in the command palette."""
    start: Literal["", "present", "first"] = ""
    """The states of the watched pair that the study gets as its `start`: those of now, those of t = 0, or none."""


@dataclass(frozen=True)
class StudyDeclaration:
    """The facts that the rest of the program needs about a study before it imports the study's code."""

    name: str
    """The name of the command and of the API function, which is also the value of a scenario's `study`."""
    study: str
    """The class that computes the result, as "module:Class"."""
    summary: str
    """A one-line description for the command's help."""
    key: StudyKey | None = None
    presenter: str = "kntui.results.presenter:Presenter"
    """The class that shows the result."""
    heading: str = ""
    """The title of the study's screen. The study's name is used if the heading is empty."""
    examples: tuple[str, ...] = ("",)
    """The arguments of each example in the command's help."""
    defaults: Mapping[str, Default] = field(default_factory=dict)
    meanings: Mapping[str, str] = field(default_factory=dict)
    """What a parameter means in this study, if the parameter's general meaning would be false here."""
    unused: tuple[str, ...] = ()
    """The parameters that play no part in the study."""
    why_no_flip: str = ""
    """The reason for which the study refuses `flip`, if it does."""
    simulated: bool = True
    """True if the study runs a simulation. Other studies need no seed, no compiler and no cluster."""

    @property
    def default_values(self) -> dict[str, str]:
        return {name: default.value for name, default in self.defaults.items() if default.value}

    @property
    def own_sizes(self) -> set[str]:
        """The size parameters for which the study has its own defaults in place of the general defaults."""
        return SIZE_PARAMETERS.intersection(self.defaults)

    @property
    def computes_its_sizes(self) -> bool:
        """True if some of the study's defaults are computed for each case."""
        return len(self.default_values) < len(self.defaults)


_DECLARATIONS = [
    StudyDeclaration(
        "run",
        "kntui.studies.run.compute:RunStudy",
        "D(t) for t = 0..steps",
        StudyKey("a", "average", "Average D(t) over many pairs"),
        presenter="kntui.studies.run.present:RunPresenter",
        heading="Average",
        examples=("critical", "--n 1000 --q 0.25,0.29 --realizations 1000 -o decay.csv"),
        unused=("settle",),
    ),
    StudyDeclaration(
        "sweep",
        "kntui.studies.steady.sweep:SweepStudy",
        "the mean of D over time, for each value of the parameters",
        StudyKey("s", "sweep", "Sweep q for this pair"),
        presenter="kntui.studies.steady.present:SteadyPresenter",
        heading="Sweep",
        examples=("--q 0:0.5:26 --eta 1e-4", "fig7 -o fig7.png"),
        defaults={"q": Default("0:1:41", "if there is no other list"), "realizations": Default("32")},
    ),
    StudyDeclaration(
        "theory",
        "kntui.studies.steady.theory:TheoryStudy",
        "the theories' predictions, with no simulation",
        StudyKey("K", "threshold", "Plot the threshold q_c of this pair's model"),
        presenter="kntui.studies.steady.present:SteadyPresenter",
        heading="Theory",
        examples=("--k 4 --q 0:1:11", "--rule 22 --theta 1 --q 0.5"),
        unused=("n", "transient", "steps", "settle", "realizations", "seed"),
        simulated=False,
    ),
    StudyDeclaration(
        "sites",
        "kntui.studies.sites.compute:SitesStudy",
        "statistics of single sites: their density, and how many are frozen",
        StudyKey("i", "site statistics", "Site statistics"),
        presenter="kntui.studies.sites.present:SitesPresenter",
        heading="Site statistics",
        examples=("--k 2", "table1"),
        why_no_flip="its statistics need two independent starts",
        defaults={"q": Default("0"), "realizations": Default("32")},
    ),
    StudyDeclaration(
        "critical",
        "kntui.studies.critical.compute:CriticalStudy",
        "measure q_c and the critical exponents",
        StudyKey("c", "critical point", "Measure the critical point"),
        presenter="kntui.studies.critical.present:CriticalPresenter",
        heading="Critical point",
        examples=("--k 3", "--rule 22 --theta 0"),
        defaults=dict.fromkeys(SIZE_PARAMETERS, Default(remark="by the wiring")),
        unused=("q", "eta", "settle"),
        why_no_flip="it follows the decay from independent starts",
    ),
    StudyDeclaration(
        "network",
        "kntui.studies.network.compute:NetworkStudy",
        "one network, site by site; or write it as .bnet",
        StudyKey("k", "site by site", "How often each site of this network differs"),
        presenter="kntui.studies.network.present:NetworkPresenter",
        heading="This network",
        examples=("cells.bnet --q 0.2", "sync -o sync.bnet"),
        defaults={"realizations": Default("256")},  # Fewer pairs would leave lanes empty and be no faster.
    ),
    StudyDeclaration(
        "attractors",
        "kntui.studies.attractors.compute:AttractorsStudy",
        "one network's fixed points and other attractors, with their basins",
        StudyKey(
            "y",
            "attractors",
            "Show this network's attractors and their basins",
            start="present",
        ),
        presenter="kntui.studies.attractors.present:AttractorsPresenter",
        heading="Attractors",
        examples=("myeloid", "--n 24 --seed 1"),
        defaults={
            "realizations": Default("4096"),
            "steps": Default("10_000"),
        },
        meanings={
            "realizations": "Above 26 sites, or with alpha below 1, the basins come from this many random starts",
            "steps": "The search follows each random start for this many steps, and slow starts for a few seconds more",
        },
        unused=("q", "eta", "coupling", "coupled", "transient", "settle"),
        why_no_flip="it follows single networks",
    ),
    StudyDeclaration(
        "drivers",
        "kntui.studies.drivers.compute:DriversStudy",
        "the few sites through which A can lead B",
        StudyKey("D", "drivers", "Find the few sites through which A can lead B", start="first"),
        presenter="kntui.studies.drivers.present:DriversPresenter",
        heading="Driver sets",
        examples=("myeloid", "cells.bnet --start 0110,1010", "--n 1000 --seed 1"),
        defaults={"q": Default("1"), "coupling": Default("drive"), "realizations": Default("4096")},
        meanings={
            "realizations": "Each set is judged on this many pairs, which the search never saw",
            "steps": "A pair counts as synchronized if A and B become equal within this many steps",
        },
        unused=("eta", "coupled", "settle"),
        why_no_flip="it asks about two states, which start can give",
    ),
]
STUDIES = {declaration.name: declaration for declaration in _DECLARATIONS}

VIEWS = {
    "grid": "kntui.app.pair.maps.grid:grid",
    "spacetime": "kntui.app.pair.maps.space_time:space_time",
    "activity": "kntui.app.pair.maps.activity:activity",
    "forecast": "kntui.app.pair.maps.forecast:forecast",
    "rows": "kntui.app.pair.maps.rows:rows",
}
"""The function that draws each view of the maps, in the order in which the app cycles through them."""
FORECAST_VIEW = "forecast"
NAMED_VIEW = "rows"
"""The first view of a network whose sites have names. The app skips this view when cycling for other networks."""
