"""Shows what saving would change, and lists the earlier saves."""

from difflib import unified_diff
from pathlib import Path

from pipelines.review import history, saving
from pipelines.review.desk import Desk
from pipelines.review.drafts import Draft
from pipelines.review.views.parts import Query, Shown
from ratebureau.findings import FilingError

NEEDS = ""


def view(desk: Desk, query: Query) -> Shown:
    meanwhile, refusal, draft = desk.changed_meanwhile(), saving.refusal(desk), Draft()
    if not meanwhile:
        try:
            draft = Draft.of(desk.folder, desk.saved, desk.state)
        except FilingError as error:
            refusal = refusal or str(error)
    return {
        "meanwhile": meanwhile,
        "refusal": refusal,
        "draft": draft,
        "files": {name: _difference(desk.folder / name, content) for name, content in draft.written.items()},
        "records": history.records(desk.folder),
    }


def _difference(path: Path, content: bytes) -> list[str]:
    texts = (path.read_bytes() if path.exists() else b"", content)
    old, new = (text.decode("utf-8-sig", "replace").splitlines() for text in texts)
    return ["…" if line.startswith("@@") else line for line in list(unified_diff(old, new, n=1))[3:]]
