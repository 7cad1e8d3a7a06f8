"""Which point of a study the user has chosen, and the pair that it stands for."""

from typing import TYPE_CHECKING

from kntui.scenarios.scenario import Scenario
from kntui.studies.follow_ups import pair_of
from kntui.studies.result import Result
from kntui.studies.study import Study

if TYPE_CHECKING:
    from kntui.views.study_points import Point


class StudyCursor:
    """It starts at the end of a run, in the middle of a sweep, and at the top of a list."""

    def __init__(self, study: type[Study], scenario: Scenario) -> None:
        self._study = study
        self._scenario = scenario
        self.series = 0
        if study.has_rows:
            self.index = 0
        elif study.has_times:
            self.index = scenario.steps
        else:
            self.index = len(scenario.values(scenario.x or "q")) // 2

    @property
    def is_drawn(self) -> bool:
        """In other studies it chooses a whole curve."""
        return self._study.has_points or self._study.has_times or self._study.has_rows

    def point(self, result: Result | None) -> "Point | None":
        if result is None or result.scenario is None:
            return None
        from kntui.views.study_points import chosen_point  # late, since the study's thread loads it

        return chosen_point(result.scenario, self.series, self.index, len(result))

    def move(self, series: int, index: int, result: Result | None) -> None:
        point = self.point(result)
        stride = max(point.t // 10, 1) if point and point.t else 1  # a run may have a million steps
        self.series += series
        self.index += index * stride
        if self._study.has_times:
            self.index = min(max(self.index, 0), self._scenario.steps)

    def pair(self, result: Result | None) -> Scenario:
        point = self.point(result)
        if result is None or result.scenario is None or point is None:
            return pair_of(self._scenario, {})
        if self._study.has_rows and len(result):
            start = self._study.start_at_row(result, point.index, point.turn)
            return pair_of(result.scenario, {}).replace(steps=None).replace(**start)
        return pair_of(result.scenario, point.setting | self._study.found_setting(result, point.series))
