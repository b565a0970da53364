"""Saves and loads a finished filing: its manifest, and every figure with its formula."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import date
from itertools import groupby
from pathlib import Path
from typing import Any

from ratebureau.exhibits.sheet import Sheet
from ratebureau.findings import FilingError, Finding
from ratebureau.printing import in_words, lower_first

FORMAT_VERSION = 2
_READABLE = (1, 2)  # Format 2 adds ranges and words to formulas, and columns to findings. The first needs no migration.
OUTPUT = "output"
MANIFEST = "manifest.json"
TRACE = "trace.json"
DATABASE = "filing.duckdb"
REUSE = ".reuse.json"
BY_CARRIER = "findings-by-carrier"
_SIGNATURE_STATES = {
    "valid": "",
    "void": ". Void: the inputs or settings have changed since.",
    "incomplete": ". Not in effect: it gives no hash of what was signed.",
}


@dataclass(frozen=True)
class Headline:
    """A result that the summary prints, and the cell that it comes from."""

    label: str
    text: str
    value: float
    table: str
    row: int
    column: str
    is_change: bool = False  # The value is a factor, and the text its distance from 1.


@dataclass(frozen=True)
class Tie:
    """A published figure beside ours, at the same digits."""

    table: str
    row: str
    column: str
    published: str
    ours: str
    agrees: bool


@dataclass(frozen=True)
class FindingGroup:
    """Findings of one kind: how many there are, and the first few."""

    count: int
    firsts: list[Finding]


@dataclass(frozen=True)
class Chart:
    """A drawn chart."""

    caption: str
    svg: str
    reads: Sequence[str] = ()  # The sheets that it was drawn from.
    basis: str = ""  # A hash of them, and of the chart's name.


@dataclass(eq=False)
class Results:
    """All that a finished run worked out and found. The reports are written from it."""

    manifest: dict[str, Any]
    sheets: dict[str, Sheet]  # In printed order.
    group_titles: dict[str, str]
    headlines: list[Headline]
    ties: list[Tie] = field(default_factory=list)
    findings: list[FindingGroup] = field(default_factory=list)
    checks: list[dict[str, Any]] = field(default_factory=list)
    facts: dict[str, Mapping[str, Any]] = field(default_factory=dict)
    notes: dict[str, list[Any]] = field(default_factory=dict)  # The actuary's words, by where they print.
    titles: dict[str, str] = field(default_factory=dict)  # Of every table, with those that have no sheet.
    # By the query that counted them: each row's keys, and the number of risks or carriers behind it.
    contributors: dict[str, list[Any]] = field(default_factory=dict)
    public: "Results | None" = None  # The copy that may be published, once it is made. It is not in the trace.
    charts: Mapping[str, Sequence[Chart]] | None = None  # Once they are drawn. They are not in the trace.

    @property
    def title(self) -> str:
        """Names the filing by its state and effective date."""
        return f"{self.manifest['state']} workers' compensation filing, effective {in_words(self.effective_date)}"

    @property
    def effective_date(self) -> date:
        """Returns the date on which the rates take effect, which an order may have moved."""
        return date.fromisoformat(self.manifest.get("in_force_from") or self.manifest["effective_date"])

    @property
    def cover(self) -> list[tuple[str, str]]:
        """Lists what the cover says of the filing's stage and its sign-off. An earlier release's output has neither."""
        if "hash" not in self.manifest:
            return []
        signed = [
            (own["role"], f"{own['name']}, {own['date']}{_SIGNATURE_STATES[own['state']]}")
            for own in self.manifest["sign_off"]
        ]
        unsigned = [("Sign-off", "None")] * (not signed)
        return [
            ("Stage", self.manifest["stage"]),
            *signed,
            *unsigned,
            ("Hash of inputs and settings", self.manifest["hash"]),
        ]

    @property
    def marks(self) -> list[str]:
        """Lists the warnings that head every exhibit, such as that the data is synthetic."""
        marks = ["Synthetic data: not a real filing"] * self.manifest["synthetic"]
        if unreviewed := len(self.manifest["assumptions"].get("review", ())):
            marks.append(f"Draft: {unreviewed} of last year's selections and tables still to be reviewed")
        if any(own["state"] == "void" for own in self.manifest.get("sign_off", ())):
            marks.append("Sign-off void: changed since it was signed")
        if what_if := self.manifest["what_if"]:
            marks.append(f"What-if: {'; '.join(what_if)}")
        return marks + [
            f"Set aside from {lower_first(self.title_of(aside['table']))}: "
            f"{aside['records']:,} faulty record{'s' * (aside['records'] != 1)}"
            + (f", ${aside['dollars']:,.0f}" if "dollars" in aside else "")
            for aside in self.manifest["set_aside"]
        ]

    @property
    def hashes(self) -> dict[str, str]:
        """Returns the SHA-256 hash of each input file."""
        return {name: file["sha256"] for name, file in self.manifest["inputs"].items()}

    def title_of(self, table: str) -> str:
        """Returns a table's title, or words made from its name if the filing has no such table."""
        return self.titles.get(table, table.removeprefix("raw_").replace("_", " ")).removesuffix(", as received")

    def headlines_by_group(self) -> list[tuple[str, list[Headline]]]:
        """Groups the headlines by their study."""
        grouped = groupby(self.headlines, lambda headline: self.sheets[headline.table].group)
        return [(group, list(members)) for group, members in grouped]

    def save(self, folder: Path) -> None:
        """Writes trace.json and manifest.json. Both are confidential, as they hold findings and carriers' figures."""
        trace = {
            "format_version": FORMAT_VERSION,
            "sheets": [sheet.to_json() for sheet in self.sheets.values()],
            "group_titles": self.group_titles,
            "checks": self.checks,
            "facts": self.facts,
            "notes": self.notes,
            "titles": self.titles,
            "contributors": self.contributors,
            **{part: list(map(asdict, getattr(self, part))) for part in ("headlines", "ties", "findings")},
        }
        (folder / TRACE).write_text(json.dumps(trace, separators=(",", ":")), encoding="utf-8")
        (folder / MANIFEST).write_text(json.dumps(self.manifest, indent=2) + "\n", encoding="utf-8")

    @classmethod
    def load(cls, folder: Path) -> "Results":
        """Reads the results that this release, or an earlier one, saved."""
        manifest, trace = read_stored(folder, MANIFEST), read_stored(folder, TRACE)
        return cls(
            manifest,
            {sheet["name"]: Sheet.from_json(sheet) for sheet in trace["sheets"]},
            trace["group_titles"],
            [Headline(**headline) for headline in trace["headlines"]],
            [Tie(**tie) for tie in trace["ties"]],
            [FindingGroup(g["count"], [Finding(**found) for found in g["firsts"]]) for g in trace["findings"]],
            trace["checks"],
            trace["facts"],
            trace.get("notes", {}),
            trace.get("titles", {}),
            trace.get("contributors", {}),
        )


def read_stored(folder: Path, name: str) -> dict[str, Any]:
    """Reads one of an output's JSON files. Raises FilingError if it is absent, damaged or of a later release."""
    try:
        stored: dict[str, Any] = json.loads((folder / name).read_text(encoding="utf-8"))
        version = stored["format_version"]
    except (FileNotFoundError, NotADirectoryError):
        raise FilingError(f"{folder} holds no finished run. Build it with `ratebureau run`.") from None
    except (OSError, ValueError, KeyError, TypeError):
        raise FilingError(f"{folder / name} is damaged. Build it again with `ratebureau run`.") from None
    if version not in _READABLE:
        raise FilingError(
            f"{folder / name} has format {version}, and this release reads up to {FORMAT_VERSION}. Upgrade ratebureau."
        )
    return stored


def stored_or_none(folder: Path, name: str) -> dict[str, Any] | None:
    """Reads one of an output's JSON files, or returns None if it can't be used."""
    try:
        return read_stored(folder, name)
    except FilingError:
        return None
