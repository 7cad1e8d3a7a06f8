"""The declaration of every column of a result, from which its heading, its axis label, its format and its help follow.

The module does not load numpy, because the help and the parameter `y` need it at start-up.
"""

from typing import NamedTuple


class Column(NamedTuple):
    name: str
    studies: str
    """The names of the studies that give the column, with spaces between them."""
    meaning: str
    heading: str = ""
    """The words that name a value on screen."""
    symbol: str = ""
    """The label of an axis. A scenario's `y` can choose any column that has one."""
    is_whole: bool = False
    """True if whole numbers are written without a point, although the column may hold floats."""
    theory: str = ""
    """The theory that predicts the values, if one does."""
    is_text: bool = False


_COLUMNS = [
    Column("k", "", "the mean in-degree", is_whole=True),
    Column("degrees", "", "the law of the in-degrees", is_text=True),
    Column("t", "run", "the step"),
    Column("site", "network", "the site's name or number", is_text=True),
    Column("inputs", "network", "the site's in-degree"),
    Column("D", "run sweep network", "the share of sites, or of steps, at which A and B differ", "mean D", "<D>"),
    Column("q_c", "theory", "the annealed model's critical coupling", "q_c", "q_c", theory="annealed"),
    Column("D_annealed", "run sweep theory", "D in the annealed model", "annealed", theory="annealed"),
    Column("D_pair", "run sweep theory", "D in the pair model, for an automaton", "pair model", theory="pair"),
    Column("D_network", "run sweep theory network", "D in the network model", "network model", theory="network"),
    Column("relaxation_time", "theory", "the steps in which D - D* shrinks by a factor of e", theory="annealed"),
    Column("phase", "theory", "frozen, critical or chaotic, without coupling", theory="annealed", is_text=True),
    Column("note", "theory", "why a model does not apply to an automaton", is_text=True),
    Column("q_c_annealed", "critical", "q_c in the annealed model", "annealed q_c", theory="annealed"),
    Column("q_c_pair", "theory critical", "q_c in the pair model", "pair model q_c", theory="pair"),
    Column("q_c_network", "theory", "q_c in the network model", "network model q_c", theory="network"),
    Column("sensitivity", "theory", "the mean number of inputs whose flip would flip a site"),
    Column("quantity", "sites", "the statistic that the row gives", is_text=True),
    Column("measured", "sites", "its value in the simulation"),
    Column("predicted", "sites", "its value in an infinite network"),
    Column("delta", "critical", "the exponent of D ~ t^-delta at q_c", "decay exponent delta"),
    Column("beta", "critical", "the exponent of D* ~ (q_c - q)^beta", "steady exponent beta"),
    Column("length", "attractors", "the period, which a trap space lacks", is_whole=True),
    Column("basin", "attractors", "the share of all starts that end here"),
    Column("states", "attractors", "the states in order, with a digit for each site", is_text=True),
    Column("fate", "attractors", "the attractor's column in the table of fates"),
    Column("size", "drivers", "the number of sites in the set"),
    Column("sites", "drivers", "their names, as `coupled` takes them", is_text=True),
    Column("method", "drivers", "how the set was found", is_text=True),
    Column("status", "critical drivers", "what the search has shown", is_text=True),
    Column("synchronized", "run sweep drivers", "the share of pairs in which A and B are equal", "synchronized"),
    Column("time", "sweep drivers", "the mean step, or in drivers the median, at which A equals B", "time", "time"),
    Column("directions", "drivers", "the value that B must give each site, as `hold` takes it", is_text=True),
    # The remaining quantities can be plotted, but no table holds them.
    Column("survival", "", "the share of pairs in which A and B differ", "survival", "survival"),
    Column("gap", "", "the annealed D* minus the measured D", "gap", "D* - <D>"),
    Column("noise_shift", "", "the rise in the annealed D* that noise causes", "rise", "D*(eta) - D*(0)"),
]

COLUMNS = {column.name: column for column in _COLUMNS}
STUDY_OF = {"survival": "run", "time": "sweep"}
"""The quantities that only one study can plot."""
PLOTTED = [column.name for column in _COLUMNS if column.symbol and column.name not in STUDY_OF]
PREDICTED_DISTANCES = [column for column in _COLUMNS if column.theory and column.name.startswith("D_")]


def help_on_columns(study: str) -> str:
    lines = [f"  {column.name:17}{column.meaning}" for column in _COLUMNS if study in column.studies.split()]
    return "\n".join(["main columns (a name that ends in _sem is a standard error):", *lines])
