"""What a filing is waiting for, and from whom."""

import re
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass

import duckdb

from assets import catalog
from pipelines.build.run import AWAITED, Outcome
from ratebureau.exhibits.tables import Records
from ratebureau.filing.folder import Filing
from ratebureau.findings import FilingError, Finding
from ratebureau.output.results import DATABASE, OUTPUT
from ratebureau.storage.database import quoted, read_only

_MOST_NAMED = 30


@dataclass(frozen=True)
class Awaited:
    what: str
    source: str  # Its name under inputs/, unless it is a value in filing.toml.
    sender: str

    def __str__(self) -> str:
        return f"{self.what} From {self.sender}."


def awaited_by(outcome: Outcome) -> list[Awaited]:
    planned = outcome.plan.waiting_for if outcome.plan else []
    found = [first for group in outcome.errors for first in group.firsts if first.edit in AWAITED]
    filing = outcome.plan.filing if outcome.plan else None
    return list(dict.fromkeys(_awaited(each, filing) for each in [*planned, *found]))


def _awaited(found: Finding, filing: Filing | None) -> Awaited:
    named = re.search(r"inputs/(\w+)", f"{found.file} {found.message} {found.advice}")
    source = named[1] if named else ""
    what = found.message if "awaiting" in found.advice or found.carrier else str(found)
    if found.carrier:
        return Awaited(what, source, carriers([found.carrier]))
    extracts = (table for table in catalog.tables().values() if isinstance(table, Records) and source)
    extract = next((table for table in extracts if table.source == source), None)
    if extract is None:
        return Awaited(what, source, "the bureau")
    senders = list(_senders(extract, filing)) if filing else []
    return Awaited(what, source, f"{carriers(senders)}, as last year" if senders else "whoever reports it")


def carriers(codes: list[str]) -> str:
    more = f" and {len(codes) - _MOST_NAMED} more" * (len(codes) > _MOST_NAMED)
    return f"carrier{'s' * (len(codes) > 1)} {', '.join(codes[:_MOST_NAMED])}{more}"


def _senders(extract: Records, filing: Filing) -> Iterator[str]:
    """Yields the carriers that sent an extract for the prior filing."""
    if prior := filing.settings.prior_filing:
        with suppress(FilingError, duckdb.Error), closing(read_only(filing.folder / prior / OUTPUT / DATABASE)) as db:
            query = f"select distinct carrier from {quoted(extract.name)} where carrier is not null order by 1"
            yield from (str(carrier) for (carrier,) in db.sql(query).fetchall())
