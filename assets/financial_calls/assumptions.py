"""The [financial_calls] section of filing.toml, as tables."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from assets.financial_calls.settings import FinancialCalls, TailFit
from ratebureau.columns import (
    AMOUNT,
    CARRIER,
    FACTOR,
    LABEL,
    MEASURE,
    POLICY_YEAR,
    SETTING,
    TEXT,
    WHOLE,
    Column,
)
from ratebureau.exhibits.assumed import given
from ratebureau.exhibits.tables import Assumptions, Given
from ratebureau.filing.section import LARGE_CLAIM
from ratebureau.filing.settings import Settings
from ratebureau.reading.labels import padded

CALL_MEASURE = Column("measure", "Measure", MEASURE)
CURVE = Column("curve", "Curve", LABEL.only("exponential", "inverse_power"))
_LIMIT_KEY = "financial_calls.loss_limit"
_LIMIT = Column("loss_limit", "Loss limit", AMOUNT)

call_assumptions = Assumptions.of(FinancialCalls, "financial_calls", "Development assumptions")


def _tails(settings: Settings) -> Iterator[dict[str, Any]]:
    calls = settings.section(FinancialCalls)
    reasons = calls.tail.reason
    for measure in MEASURE.choices:
        typed, fit = getattr(calls.tail, measure), getattr(calls.tail_fits, measure, None)
        reason = reasons.get(measure) if isinstance(reasons, dict) else reasons if typed else None
        key = f"financial_calls.tail_fits.{measure}.curve" if fit and not typed else f"financial_calls.tail.{measure}"
        reason = settings.reason_for(key) or reason
        yield {
            "measure": measure,
            "tail": Given(typed or (None if fit else 1.0), f"financial_calls.tail.{measure}"),
            "basis": "selected" if typed else "fitted" if fit else "none",
            "reason": Given((reason or "").strip() or None, "financial_calls.tail.reason"),
        }


tail_factors = Assumptions(
    title="Tail factors",
    description="Development after the last age, as given or fitted.",
    section="financial_calls",
    keys=[CALL_MEASURE],
    columns=[
        Column("tail", "Tail factor", FACTOR, optional=True),
        Column("basis", "Basis", LABEL.only("selected", "fitted", "none")),
        Column("reason", "Reason", TEXT, optional=True),
    ],
    rows=_tails,
    usual={"tail": (0.8, 4)},
)


def _fits(settings: Settings) -> Iterator[dict[str, Any]]:
    for measure, fit in settings.section(FinancialCalls).tail_fits:
        # A measure that names no curve is fitted on the defaults, as evidence.
        own = fit or TailFit.model_construct(curve=None)
        yield {"measure": measure, **given(own, f"financial_calls.tail_fits.{measure}")}


tail_fit_assumptions = Assumptions(
    title="Tail fit assumptions",
    description="What both curves are fitted to, how far they run, and the one that is chosen.",
    section="financial_calls",
    keys=[CALL_MEASURE],
    columns=[
        replace(CURVE, kind=LABEL.only(*CURVE.kind.choices, "bridge"), optional=True),
        Column("from_age", "First age fitted", SETTING),
        Column("years", "Further years", SETTING),
    ],
    rows=_fits,
)


def _one_limit(settings: Settings) -> Iterator[dict[str, Any]]:
    if not isinstance(limit := settings.at(_LIMIT_KEY), dict):
        yield {"years": "all", "loss_limit": Given(limit, _LIMIT_KEY)}


call_loss_limit = Assumptions(
    title="Loss limit",
    description="The limit on each large claim, where one holds for all policy years.",
    section=_LIMIT_KEY,
    keys=[Column("years", "Policy years", LABEL.only("all"))],
    columns=[_LIMIT],
    rows=_one_limit,
    usual={"loss_limit": LARGE_CLAIM},
)


def _limits(settings: Settings) -> Iterator[dict[str, Any]]:
    limits = settings.at(_LIMIT_KEY)
    for year, limit in limits.items() if isinstance(limits, dict) else ():
        yield {"policy_year": int(year), "loss_limit": Given(limit, f"{_LIMIT_KEY}.{year}")}


loss_limits = Assumptions(
    title="Loss limits by policy year",
    description="The limit on each large claim, where it differs by policy year.",
    section=_LIMIT_KEY,
    keys=[POLICY_YEAR],
    columns=[_LIMIT],
    rows=_limits,
    usual={"loss_limit": LARGE_CLAIM},
)


def _excluded(settings: Settings) -> Iterator[dict[str, Any]]:
    key = "financial_calls.exclude_carriers"
    for position, carrier in enumerate(settings.at(key)):
        yield {"number": position + 1, "carrier": Given(padded(str(carrier), CARRIER), f"{key}.{position}")}


excluded_carriers = Assumptions(
    title="Excluded carriers",
    description="Carriers that are left out of the policy year call.",
    section="financial_calls",
    keys=[Column("number", "Number", WHOLE)],
    columns=[Column("carrier", "Carrier", TEXT)],
    rows=_excluded,
)
