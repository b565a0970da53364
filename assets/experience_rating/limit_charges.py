"""The reported losses behind Table B's limit charges."""

from assets.experience_rating.plan import INTERVAL
from assets.records.summing import RECONCILED, reconciled
from ratebureau.columns import AMOUNT, DOLLARS, POLICY_YEAR, Column
from ratebureau.exhibits.tables import Summary

rated_losses = Summary(
    title="Losses of rated classes",
    description="Reported losses of the classes that are experience rated, each year at its latest report.",
    keys=[POLICY_YEAR],
    columns=[Column("losses", "Reported losses", DOLLARS)],
    needs=["claim_totals", "valued_claims", "classes", "unit_periods"],
    sql="experience_rating/rated_losses",
    build=reconciled,
    checks=RECONCILED,
    lineage={
        "policy_year": ["claim_totals.policy_year"],
        "losses": ["claim_totals.indemnity", "claim_totals.medical", "classes.experience_rated"],
    },
)

# No summary of fixed size gives the losses above a limit exactly, so this one query reads an exhibit.
losses_over_limits = Summary(
    title="Losses above the accident limits",
    description="Of the same losses, what lies above each credibility step's value of one accident.",
    keys=[INTERVAL],
    columns=[
        Column("accident_limit", "Limit that was summed at", AMOUNT),
        Column("losses_above", "Losses above the limit", AMOUNT),
    ],
    needs=["rated_losses", "valued_claims", "coded_claims", "credibility_steps"],
    sql="experience_rating/losses_over_limits",
    build=reconciled,
    checks=RECONCILED,
    lineage={
        "interval": ["credibility_steps.interval"],
        "accident_limit": ["credibility_steps.accident_limit"],
        "losses_above": [
            "valued_claims.incurred_indemnity",
            "valued_claims.incurred_medical",
            "credibility_steps.accident_limit",
        ],
    },
)
