"""Says which findings follow from which, so that a cause is listed first and its effects are folded under it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import polars as pl

from checks.changes import MATERIAL
from checks.deliveries.cells import CALL, CLAIMS, EXPENSES, EXPOSURES, EXTRACTS, LARGE, POOL
from checks.deliveries.last_year import LAST_YEARS
from checks.deliveries.slips import DOUBTFUL_AMOUNT, SLIPPED_COLUMN
from ratebureau.findings import DUE
from ratebureau.reading.unread import ROWS_TOLD_APART
from ratebureau.storage.store import Store

ANY = ""
Effect = tuple[str, str]  # A table, and a kind of its findings.

_NO_CALL, _NO_POLICY = (LARGE, "large claim with no call"), (CLAIMS, "claim with no policy")
_FAR_PREMIUM = ("current_exposures", "unit premium far from call premium")
_EXCESS = ("limited_call", "excess above reported losses")
_NO_LARGE_CLAIMS = ("limited_call", "limit with no large claims")
_UNKNOWN = [(name, "unknown carrier") for name in EXTRACTS]

# What follows when some of a table could not be read, or failed its edits.
_OF_ERRORS: Mapping[str, Sequence[Effect]] = {
    f"raw_{CALL}": [_NO_CALL, (CALL, "unknown excluded carrier")],
    **dict.fromkeys((f"raw_{EXPOSURES}", EXPOSURES, "raw_wcstat", "wcstat_exposures"), (_NO_POLICY,)),
    **dict.fromkeys(("carrier_codes", "carrier_successors"), (_NO_CALL, _NO_POLICY, *_UNKNOWN)),
}
_OF_EDITS: Mapping[str, Sequence[Effect]] = {
    "policies under another name": [_NO_POLICY],
    "identifier spelled two ways": [_NO_POLICY],
    "policy sent again": [(EXPOSURES, "record delivered twice"), _FAR_PREMIUM],
    LAST_YEARS: [],
}
_OF_GAPS: Mapping[str, Sequence[Effect]] = {
    CALL: [_NO_CALL],
    LARGE: [_NO_LARGE_CLAIMS],
    EXPENSES: [("adjustment_expenses", "too few calendar years")],
    EXPOSURES: [_NO_POLICY, _FAR_PREMIUM],
}
_OF_WRONG_AMOUNTS: Mapping[str, Sequence[Effect]] = {
    CALL: [(CALL, "large swing"), _EXCESS, _FAR_PREMIUM, _NO_CALL],
    LARGE: [_EXCESS],
    POOL: [(POOL, "uncollectible above written")],
    EXPOSURES: [_FAR_PREMIUM, _NO_POLICY],
    CLAIMS: [_NO_POLICY],
}
# Three of these bury nothing. An error is easier to put right from its own row, and a change is news in itself.
_FEWEST = 4
_FEWEST_OF_A_GUESS = 3  # A warning about amounts may be mistaken, so one or two findings stand beside it.


def explain(store: Store, downstream: Callable[[str], Sequence[str]]) -> None:
    """Stores the rules by which findings fold under their causes.

    `downstream` gives the summaries and exhibits that are made from a table.
    """
    doubts = {message: rest for message, *rest in store.facts.get(DUE, {}).get("doubts", ())}
    causes = store.ask("bookkeeping/possible_causes", whole=[DUE], edits=list(_OF_EDITS)).to_dicts()
    rules = [
        (cause["id"], _rank(cause, carrier), table, edit, carrier, fewest)
        for cause in causes
        for (table, edit), carrier, fewest in _effects(cause, doubts.get(cause["words"]), downstream)
    ]
    store.db.execute("delete from explanations")
    store.insert("explanations", pl.DataFrame(rules, store.db.table("explanations").columns, orient="row"))


def _rank(cause: Mapping[str, Any], carrier: str) -> int:
    """Ranks a cause: an error before a warning, a carrier's own before everyone's, and then the larger."""
    return int(((cause["severity"] != "error") * 2 + (carrier == ANY)) * 10**9 + cause["position"])


def _effects(
    cause: Mapping[str, Any], doubt: Sequence[Any] | None, downstream: Callable[[str], Sequence[str]]
) -> Iterator[tuple[Effect, str, int]]:
    """Lists the findings that a cause would explain: their kind, their carrier, and the fewest that are folded."""
    carrier, is_error = cause["carrier"], cause["severity"] == "error"
    source = cause["table"]
    if doubt:
        source, is_gap, other = doubt
        effects = [*(_OF_GAPS if is_gap else _OF_WRONG_AMOUNTS).get(source, ())]
        if not is_gap:
            effects += [(source, "paid above incurred"), (source, "negative amount"), (f"{source}_profile", ANY)]
        for whose in {carrier, other or carrier}:
            for effect in effects:
                fewest = 1 if is_error else _FEWEST if effect == _NO_CALL else 1 if is_gap else _FEWEST_OF_A_GUESS
                yield effect, whose, fewest
            yield (f"{source}_profile_changes", MATERIAL), whose, 1 if is_error else _FEWEST
    elif cause["edit"] in (DOUBTFUL_AMOUNT, SLIPPED_COLUMN):
        effects = [*_OF_WRONG_AMOUNTS.get(source, ()), (source, "paid above incurred"), (f"{source}_profile", ANY)]
        yield from ((effect, carrier, 1) for effect in [*effects, (f"{source}_profile_changes", MATERIAL)])
    elif cause["edit"] == ROWS_TOLD_APART:
        yield from (((source.removeprefix("raw_"), edit), carrier, 1) for edit in ("repeated key", "large swing"))
    elif cause["words"]:
        yield from ((effect, carrier, 1) for effect in _OF_EDITS.get(cause["edit"], ()))
    elif is_error:
        # A file that was not read may have held any carrier's rows.
        yield from ((effect, ANY if cause["is_of_a_file"] else carrier, 1) for effect in _OF_ERRORS.get(source, ()))
    if is_error and (doubt or cause["edit"] in (LAST_YEARS, DOUBTFUL_AMOUNT, SLIPPED_COLUMN)):
        yield from (((table, ANY), ANY, 1) for table in downstream(source))
