"""The averages of the link ratios, side by side. They depend on the data and the exclusions alone."""

from assets.financial_calls.assumptions import CALL_MEASURE
from assets.financial_calls.policy_year_call import AGE
from ratebureau.columns import NUMBER
from ratebureau.exhibits.rows import Row, found_by
from ratebureau.exhibits.sheet import Sheet
from ratebureau.exhibits.tables import Exhibit, Line, Rule


def _averaged_ages(matched_totals: Sheet, prior_link_ratios: Sheet | None) -> list[Row]:
    """Last year's selections may run past the call."""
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
    aliases={"out": "excluded_link_ratios", "links": "link_ratios"},
    uses=["excluded_link_ratios", "prior_link_ratios"],
    optional=True,
    lines=[
        Line("1", "simple_3", "Simple, latest 3", NUMBER,
             "average(links(policy_year=m.policy_year).ratio for m in matched_totals"
             "        if m.recency <= 3 and not given(out(policy_year=m.policy_year).age))"
             " if count(links(policy_year=m.policy_year).ratio for m in matched_totals"
             "          if m.recency <= 3 and not given(out(policy_year=m.policy_year).age)) > 0 else None",
             optional=True, footnote="average of the latest 3 link ratios (Exhibit F-1)"),
        Line("2", "simple_5", "Simple, latest 5", NUMBER,
             "average(links(policy_year=m.policy_year).ratio for m in matched_totals"
             "        if m.recency <= 5 and not given(out(policy_year=m.policy_year).age))"
             " if count(links(policy_year=m.policy_year).ratio for m in matched_totals"
             "          if m.recency <= 5 and not given(out(policy_year=m.policy_year).age)) > 0 else None",
             optional=True, footnote="average of the latest 5 link ratios"),
        Line("3", "simple_all", "Simple, all years", NUMBER,
             "average(link.ratio for link in links if not given(out(policy_year=link.policy_year).age))"
             " if count(link.ratio for link in links if not given(out(policy_year=link.policy_year).age)) > 0"
             " else None",
             optional=True, footnote="average of all the link ratios"),
        Line("4", "volume_3", "Volume, latest 3", NUMBER,
             "sum(m.later for m in matched_totals if m.recency <= 3 and not given(out(policy_year=m.policy_year).age))"
             " / sum(m.earlier for m in matched_totals"
             "       if m.recency <= 3 and not given(out(policy_year=m.policy_year).age))"
             " if sum(m.earlier for m in matched_totals"
             "        if m.recency <= 3 and not given(out(policy_year=m.policy_year).age)) != 0 else None",
             optional=True, footnote="the latest 3 years' amounts a year later / their amounts at the age"),
        Line("5", "volume_5", "Volume, latest 5", NUMBER,
             "sum(m.later for m in matched_totals if m.recency <= 5 and not given(out(policy_year=m.policy_year).age))"
             " / sum(m.earlier for m in matched_totals"
             "       if m.recency <= 5 and not given(out(policy_year=m.policy_year).age))"
             " if sum(m.earlier for m in matched_totals"
             "        if m.recency <= 5 and not given(out(policy_year=m.policy_year).age)) != 0 else None",
             optional=True, footnote="the latest 5 years' amounts a year later / their amounts at the age"),
        Line("6", "volume_all", "Volume, all years", NUMBER,
             "sum(m.later for m in matched_totals if not given(out(policy_year=m.policy_year).age))"
             " / sum(m.earlier for m in matched_totals if not given(out(policy_year=m.policy_year).age))"
             " if sum(m.earlier for m in matched_totals if not given(out(policy_year=m.policy_year).age)) != 0"
             " else None",
             optional=True, footnote="all years' amounts a year later / their amounts at the age"),
        Line("7", "middle_5", "Middle of latest 5", NUMBER,
             "trimmed_average(links(policy_year=m.policy_year).ratio for m in matched_totals"
             "                if m.recency <= 5 and not given(out(policy_year=m.policy_year).age))"
             " if given(simple_5) else None",
             optional=True,
             footnote="average of the latest 5 link ratios, without the highest and the lowest"),
        Line("8", "prior", "Last year's selection", NUMBER, {
            "given(prior_link_ratios.age) and prior_link_ratios.basis != 'tail'": "prior_link_ratios.ratio",
        }, optional=True, footnote="the link ratio that last year's filing selected"),
    ],
    rules=[
        Rule("given(simple_3) or count(out(policy_year=ANY).policy_year) == 0",
             "The exclusions leave an average with no link ratios", "It is blank, and can't be selected.", "note"),
    ],
)  # fmt: skip
