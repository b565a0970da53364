"""Triangles and development by injury type, from unit reports. It has no section: unit claims are enough."""

from ratebureau.study import Study

STUDY = Study(
    title="Unit development",
    position=125,
    modules=("triangles", "development", "tails", "ultimates", "levels"),
    is_source=True,
)
