"""The averages of the link ratios, side by side. They depend on the data and the exclusions alone."""

from assets.financial_calls.assumptions import CALL_MEASURE
from assets.financial_calls.policy_year_call import AGE, TOTAL
from ratebureau.columns import NUMBER, POLICY_YEAR
from ratebureau.exhibits.rows import Row, each, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Line, Rule

_IS_KEPT = "not given(excluded_link_ratios.age)"

kept_link_ratios = Exhibit(
    title="Link ratios that are not excluded",
    description="Each link ratio with its two amounts. The row of an excluded ratio is blank.",
    keys=[CALL_MEASURE, POLICY_YEAR, AGE],
    across="age",
    rows=each("matched_totals"),
    uses=["excluded_link_ratios"],
    optional=True,
    printed=False,
    lines=[
        Line("", "earlier", "Amount at the age", TOTAL, {_IS_KEPT: "matched_totals.earlier"}, optional=True),
        Line("", "later", "Amount a year later", TOTAL, {_IS_KEPT: "matched_totals.later"}, optional=True),
        Line("", "ratio", "Link ratio", NUMBER, {_IS_KEPT: "first(link_ratios.ratio, None)"}, optional=True),
    ],
)


def _averaged_ages(matched_totals: Sheet, prior_link_ratios: Sheet | None) -> list[Row]:
    """Lists each measure's ages that have a link ratio in the call, or one that was selected last year."""
    found = [(measure, age) for measure, _, age in matched_totals.rows]
    if prior := prior_link_ratios:
        found += [keys for keys, basis in zip(prior.rows, prior.values["basis"], strict=True) if basis != "tail"]
    return [{"measure": measure, "age": age} for measure, age in dict.fromkeys(found)]


link_ratio_averages = Exhibit(
    title="Averages of the link ratios",
    description="Each counts the latest policy years that have reached the next age, or all if there are fewer. An "
    "excluded ratio is left out, and no older year takes its place.",
    exhibit="Exhibit F-1A",
    keys=[CALL_MEASURE, AGE],
    across="age",
    rows=found_by(_averaged_ages),
    aliases={"out": "excluded_link_ratios", "kept": "kept_link_ratios"},
    uses=["excluded_link_ratios", "prior_link_ratios"],
    optional=True,
    lines=[
        Line("1", "simple_3", "Simple, latest 3", NUMBER,
             "average(latest(kept.ratio, 3)) if count(latest(kept.ratio, 3)) > 0 else None",
             optional=True, footnote="average of the latest 3 link ratios (Exhibit F-1)"),
        Line("2", "simple_5", "Simple, latest 5", NUMBER,
             "average(latest(kept.ratio, 5)) if count(latest(kept.ratio, 5)) > 0 else None",
             optional=True, footnote="average of the latest 5 link ratios"),
        Line("3", "simple_all", "Simple, all years", NUMBER, "average(kept.ratio) if count(kept.ratio) > 0 else None",
             optional=True, footnote="average of all the link ratios"),
        Line("4", "volume_3", "Volume, latest 3", NUMBER,
             "sum(latest(kept.later, 3)) / sum(latest(kept.earlier, 3)) if sum(latest(kept.earlier, 3)) != 0 else None",
             optional=True, footnote="the latest 3 years' amounts a year later / their amounts at the age"),
        Line("5", "volume_5", "Volume, latest 5", NUMBER,
             "sum(latest(kept.later, 5)) / sum(latest(kept.earlier, 5)) if sum(latest(kept.earlier, 5)) != 0 else None",
             optional=True, footnote="the latest 5 years' amounts a year later / their amounts at the age"),
        Line("6", "volume_all", "Volume, all years", NUMBER,
             "sum(kept.later) / sum(kept.earlier) if sum(kept.earlier) != 0 else None",
             optional=True, footnote="all years' amounts a year later / their amounts at the age"),
        Line("7", "middle_5", "Middle of latest 5", NUMBER,
             "trimmed_average(latest(kept.ratio, 5)) if given(simple_5) else None",
             optional=True, footnote="average of the latest 5 link ratios, without the highest and the lowest"),
        Line("8", "prior", "Last year's selection", NUMBER, {
            "given(prior_link_ratios.age) and prior_link_ratios.basis != 'tail'": "prior_link_ratios.ratio",
        }, optional=True, footnote="the link ratio that last year's filing selected"),
    ],
    rules=[
        Rule("given(simple_3) or count(out(policy_year=ANY).policy_year) == 0",
             "The exclusions leave an average with no link ratios", "It is blank, and can't be selected.", "note"),
    ],
)  # fmt: skip
