"""The study `network`: the distance at each site of one network, which is either given or drawn from the seed."""

import numpy as np

from kntui.errors import InputError
from kntui.scenarios import limits
from kntui.scenarios.derived import given_spec
from kntui.scenarios.scenario import Scenario
from kntui.studies.network_model import NetworkModelColumn, averaged_over
from kntui.studies.study import NOISE_UNSEEN, Study
from kntui_engine.arrays import Arrays, Floats
from kntui_engine.models.given import GivenNetwork, listed
from kntui_engine.simulate.ensembles.ensemble import Ensemble
from kntui_engine.simulate.ensembles.measures import EachSite
from kntui_engine.validity import why_no_network_model

MOST_INPUTS_LISTED = 200


def _free_sites(ensemble: Ensemble) -> Floats:
    """Return D of the sites that are not held."""
    return np.delete(ensemble.mean[0], list(ensemble.spec.model.held_sites))


class NetworkStudy(Study):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        times = self.averaged_times()
        measure = EachSite(*times)
        if len(self.couplings) * sum(case.spec().n for case in self.cases) > limits.ROWS:
            raise InputError(f"this would have more than {limits.ROWS:,} rows; lower n, or shorten a list")
        self._specs = [given_spec(case) for case in self.cases]
        self._by_case = [
            [Ensemble(spec, [q], case.realizations, case.seed or 0, measure) for q in self.couplings]
            for case, spec in zip(self.cases, self._specs, strict=True)
        ]
        self.ensembles = [ensemble for ensembles in self._by_case for ensemble in ensembles]
        self.network_columns = [
            NetworkModelColumn(spec, self.couplings, averaged_over(*times), spec.n) for spec in self._specs
        ]
        for case, column in zip(self.cases, self.network_columns, strict=True):
            # The drawn model knows whether its sites form a ring, but the single network drawn from it does not.
            column.why_unavailable = why_no_network_model(case.spec().model)

    def remarks(self) -> list[str]:
        remarks = [remark for column in self.network_columns for remark in column.remarks()]
        if any(ensemble.spec.is_noisy and (_free_sites(ensemble) == 0).any() for ensemble in self.ensembles):
            remarks.append(NOISE_UNSEEN.format(remedy="realizations or steps"))
        elif all((ensemble.mean == 0).all() for ensemble in self.ensembles):
            advice = "Lower q, or add noise" if max(self.couplings) > 0 else "Add noise"
            remarks.append(f"Every pair had synchronized before the measured steps. {advice} with eta.")
        if self.scenario.network and (inputs := self.scenario.network.input_names):
            remarks.append(
                f"These sites are inputs, which no other site regulates: {listed(inputs, MOST_INPUTS_LISTED)}."
            )
        return remarks + self.on_equal_starts([ensembles[0] for ensembles in self._by_case])

    def parts(self) -> list[Arrays]:
        levels = len(self.couplings)
        parts = []
        for spec, ensembles in zip(self._specs, self._by_case, strict=True):
            assert isinstance(spec.model, GivenNetwork)
            rules = spec.model.network
            part = self.column_of_q(rules.n)
            part["site"] = np.tile(np.array(rules.names) if self.scenario.network else np.arange(rules.n), levels)
            part["inputs"] = np.tile(np.array(rules.input_counts), levels)
            part["D"] = np.concatenate([ensemble.mean[0] for ensemble in ensembles])
            errors = np.array([ensemble.sem[0] for ensemble in ensembles])
            errors[:, list(spec.model.held_sites)] = 0  # A held site never differs, whatever the noise.
            part["D_sem"] = errors.ravel()
            parts.append(part)
        return parts
