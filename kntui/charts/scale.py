"""The choice of linear or logarithmic axes. The module avoids numpy, so that it can be imported at start-up."""

from enum import StrEnum


class Scale(StrEnum):
    LINEAR = "linear"
    SEMILOG = "semilog"
    LOGLOG = "loglog"

    @property
    def log_x(self) -> bool:
        return self is Scale.LOGLOG

    @property
    def log_y(self) -> bool:
        return self is not Scale.LINEAR
