"""A small made-up call with a rate indication, as it stands in any year."""

from random import Random

from tests.support.filings import filing
from tests.support.records import CALL_HEADER

SETTINGS = """
[financial_calls]
average = "volume"
lae_ratio = 0.18
tail = { paid_indemnity = 1.08, paid_medical = 1.15, incurred_indemnity = 1, incurred_medical = 1 }

[indication]
experience_years = 3
permissible_loss_and_lae_ratio = 0.68
excess_loss_factor = 0.0
indemnity_share_of_excess = 0.4
current_loss_cost_share = 0.7
proposed_loss_cost_share = 0.7
benefit_change = 1.004
benefit_change_date = 2027-07-01
compromise_factor = 1.0
trend.indemnity.points = 4
trend.medical.points = 4
trend.frequency.points = 4
"""
CARRIERS = ("10001", "10002", "10003")


def call_text(valuation):
    """A later valuation repeats the earlier ones, and adds a diagonal."""
    lines = [CALL_HEADER]
    for carrier in CARRIERS:
        for year in range(2019, valuation + 1):
            random = Random(f"{carrier}{year}")
            premium, level = 1e7 * random.uniform(0.9, 1.1), 0.27 * random.uniform(0.95, 1.05)
            for age in range(1, valuation - year + 2):
                losses = [
                    premium * level * (1 - left**age) * random.uniform(0.99, 1.01) for left in (0.6, 0.55, 0.3, 0.3)
                ]
                amounts = [
                    premium * min(1, 0.55 * age),
                    *losses[:2],
                    *(1.05 * x for x in losses[2:]),
                    90 * (1 - 0.3**age),
                ]
                lines.append(",".join([carrier, str(year), str(year + age - 1), *(str(round(x)) for x in amounts)]))
    return "\n".join(lines)


def indication_filing(folder, **tables):
    rates = "effective_date,change\n2021-12-01,0.03\n2024-12-01,-0.02"
    groups = "industry_group,current_ratio,proposed_ratio,weight\nother,1,1,1"
    own = {"policy_year_call": call_text(2025), "rate_levels": rates, "industry_group_ratios": groups}
    return filing(folder, SETTINGS, "2026-12-01", **own | tables)
