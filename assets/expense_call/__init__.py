"""The expense call, through to the expense study's two summary tables."""

from ratebureau.study import Study

STUDY = Study(title="Expense call", position=110, is_source=True)
