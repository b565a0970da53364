"""The files that each run writes for people to read."""

from ratebureau.study import Study

STUDY = Study(title="Reports", position=160, is_source=True)
