"""Shows the year's work: what is to be reviewed, what was found, and what has arrived."""

from pipelines.build.plan import awaited_parts
from pipelines.review import selections
from pipelines.review.awaited import item_of
from pipelines.review.changes import item_label
from pipelines.review.desk import Desk
from pipelines.review.documents import keys, with_labels
from pipelines.review.state import State
from pipelines.review.views import summary
from pipelines.review.views.forms import study_of
from pipelines.review.views.parts import Query, Shown
from ratebureau.filing.folder import input_files
from ratebureau.findings import Finding

NEEDS = ""
_GRIDS = ("deliveries_by_carrier", "deliveries_by_year")


def view(desk: Desk, query: Query) -> Shown:
    state, groups = desk.state, dict[str, list[Shown]]()
    new = summary.new_warnings(desk.saved, state)
    for found in state.findings:
        if found.severity == "warning":
            # Saving asks for that reason, and would leave an acceptance with nothing to accept.
            is_passing = "no reason" in found.edit and summary.gist(found) in new
            match = None if is_passing else _match(found)
            groups.setdefault(found.edit, []).append({"text": with_labels(str(found.anonymous)), "match": match})
    stored = state.run.results.findings if state.run else []
    return {
        "obstacles": [_obstacle(found, state) for found in state.obstacles],
        "carried": [
            _item(item) | {"is_done": item not in state.settings.review} for item in desk.saved.settings.review
        ],
        "warnings": groups,
        "partly_listed": {group.firsts[0].edit for group in stored if group.count > len(group.firsts)},
        "accepted": state.settings.quality.accepted,
        "notes": [str(found.anonymous) for found in state.findings if found.severity == "note" and not found.accepted],
        "grids": [sheet for name in _GRIDS if (sheet := state.sheets.get(name)) and sheet.rows],
        "arrived": {name: len(paths) for name, paths in input_files(desk.folder).items()},
    }


def _item(item: str) -> Shown:
    """Describes a key or a table, with the study and the field where the page edits it."""
    name = item.removeprefix("inputs/")
    table = selections.tables().get(name)
    study = study_of(item) if item in keys() else table.group if table else ""
    return {"item": item, "label": item_label(item), "study": study, "field": name}


def _obstacle(found: Finding, state: State) -> Shown:
    if not (item := item_of(found, state)):
        return {"text": with_labels(str(found.anonymous)), "study": ""}
    name, row = awaited_parts(item)
    if row:
        own = _item(f"inputs/{name}")
        return own | {"text": f"{own['label']}: the row for {row} is awaited.", "field": f"{name}-new"}
    # A value by year is one field for all its years.
    own = _item(item if item in keys() else item.rpartition(".")[0])
    return own | {"text": f"{own['label']}{item.removeprefix(own['item']).replace('.', ', ')}: the value is awaited."}


def _match(found: Finding) -> dict[str, object]:
    """Returns the keys that accept this warning and no later one. Saving may move a selection's row."""
    match: dict[str, object] = {"finding": found.edit, "carrier": found.carrier, "table": found.table}
    if not any(name in found.file for name in selections.tables()):
        match |= {"file": found.file, "row": found.row}
    return {name: value for name, value in {**match, "containing": found.message}.items() if value}
