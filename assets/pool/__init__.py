"""The residual market pool's call, through to its experience by policy year."""

from ratebureau.study import Study

STUDY = Study(title="Pool data", position=130, is_source=True)
