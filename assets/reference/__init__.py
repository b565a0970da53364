"""What several studies share: the filing's date, and the tables of classes and carriers."""

from ratebureau.study import Study

STUDY = Study(title="Reference tables", position=150, is_source=True)
