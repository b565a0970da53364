"""Whether what was delivered is whole, and on the filing's basis."""

from ratebureau.study import Study

STUDY = Study(title="Deliveries", position=140, is_source=True)
