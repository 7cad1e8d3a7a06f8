"""Every study, by the name of its command."""

from kntui.studies.attractors import Attractors
from kntui.studies.critical import Critical
from kntui.studies.one_network import OneNetwork
from kntui.studies.run import Run
from kntui.studies.sites import Sites
from kntui.studies.study import Study
from kntui.studies.sweep import Sweep
from kntui.studies.theory import Theory

STUDIES: dict[str, type[Study]] = {
    Run.name: Run,
    Sweep.name: Sweep,
    Theory.name: Theory,
    Sites.name: Sites,
    Critical.name: Critical,
    OneNetwork.name: OneNetwork,
    Attractors.name: Attractors,
}
