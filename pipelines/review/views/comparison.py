"""Shows the scenarios side by side with what is saved and what is proposed."""

from functools import lru_cache

from pipelines.review import scenarios
from pipelines.review.changes import changes
from pipelines.review.desk import Desk
from pipelines.review.documents import as_toml
from pipelines.review.state import State
from pipelines.review.views.parts import Query, Shown
from ratebureau.findings import FilingError

NEEDS = ""


def view(desk: Desk, query: Query) -> Shown:
    columns = [_column(desk.saved, "Saved", desk.saved), _column(desk.saved, "Proposed", desk.state)]
    try:
        problem, stored = "", scenarios.stored(desk.folder)
    except FilingError as error:
        problem, stored = str(error), {}
    columns += [_scenario(desk, desk.saved, name, as_toml(own.to_json())) for name, own in stored.items()]
    changed = {name: change for column in columns for name, change in column["changes"].items()}
    return {"columns": columns, "changed": changed, "problem": problem}


@lru_cache(64)
def _scenario(desk: Desk, saved: State, name: str, content: str) -> Shown:
    """Returns a scenario's column. It is worked out again only when it, or what is saved, has changed."""
    try:
        return _column(saved, name, desk.evaluate(scenarios.stored(desk.folder)[name])) | {"is_kept": True}
    except FilingError as error:
        return {"name": name, "headlines": {}, "changes": {}, "problem": str(error), "is_kept": True}


def _column(saved: State, name: str, state: State) -> Shown:
    return {
        "name": name,
        "headlines": {label: headline.text for label, headline in state.headlines.items()},
        "changes": {change.name: change for change in changes(saved, state)},
        "problem": "",
        "is_kept": False,
    }
