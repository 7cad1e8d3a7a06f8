"""Every measure. Each must give the same sums however its block is interrupted, and is tested for that."""

from kntui_engine.ensembles.measures import EachSite, EachStep, LogBins, Measure, TimeMean
from kntui_engine.ensembles.site_statistics import SiteStatistics

MEASURES: list[type[Measure]] = [EachStep, TimeMean, LogBins, EachSite, SiteStatistics]
