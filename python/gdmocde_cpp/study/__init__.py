"""Studies: every case under every scenario, solved by each method from many seeds."""

from .records import StudyComparison, StudyRun, StudyStatistic
from .runner import run_study
from .scenario import Scenario
from .tables import Study

__all__ = ["Scenario", "Study", "StudyComparison", "StudyRun", "StudyStatistic", "run_study"]
