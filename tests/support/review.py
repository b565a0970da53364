"""The review page without a browser."""

from pathlib import Path
from tempfile import mkdtemp

from pipelines.review import rendering
from pipelines.review.actions import ACTIONS
from pipelines.review.desk import Desk
from ratebureau.filing.hashing import filing_files

RATES = "Residual market rates, indicated"
TREND = "indication.trend.medical.selected"
RATIO = {"measure": "paid_medical", "year": 2023, "age": 12}


def opened(folder):
    desk = Desk(folder, Path(mkdtemp(dir=folder.parent)))
    desk.open()
    return desk


def do(desk, action, **values):
    ACTIONS[action](desk, **values)


def save(desk, **reasons):
    do(desk, "save", revision=desk.revision, fields=reasons)


def html(desk, view, **query):
    return "".join(rendering.parts(desk, {"view": view, **query})["parts"].values())


def contents(folder):
    return {name: path.read_bytes() for name, path in filing_files(folder).items()}
