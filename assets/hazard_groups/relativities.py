"""Exhibits VI to VIII: each hazard group's severity, and its relativity to the countrywide average."""

from assets.hazard_groups.distribution import GROUPS
from assets.hazard_groups.inputs import COMBINED_GROUPS, GROUP, INJURY, SEVERITY_GROUP
from ratebureau.columns import AMOUNT, CHANGE, DOLLARS, INJURY_TYPE, RATIO, SHARE, TEXT, Kind
from ratebureau.exhibits.rows import listed
from ratebureau.exhibits.tables import SAME, Exhibit, Line, Rule

CLAIMS = Kind("number", 1, "grouped", minimum=0)
RELATIVITY = RATIO.places(3)

hazard_severities = Exhibit(
    title="Cost per case and claims by hazard group",
    description="The state's severities spread by the differentials, and the claim counts that they imply.",
    exhibit="Exhibit H-6",
    keys=[GROUP, SEVERITY_GROUP],
    across="hazard_group",
    rows=GROUPS * listed(injury_group=COMBINED_GROUPS),
    lines=[
        Line("", "state_severity", "State severity", AMOUNT,
             "developed_severities(policy_year='total').severity", optional=True, printed=False),
        Line("", "differential", "Differential", RELATIVITY, {
            "injury_group == 'death'": "state_differentials(injury_type='death').differential",
            "injury_group == 'permanent_total_major'": "combined_differentials.permanent_total_major",
            "otherwise": "1",
        }, optional=True),
        Line("1", "severity", "Severity", AMOUNT,
             "state_severity * differential if given(state_severity) and given(differential) else None",
             optional=True),
        Line("2", "losses", "Incurred losses", DOLLARS, {
            "injury_group == 'death'": "injury_weights(injury_type='death').losses",
            "injury_group == 'permanent_total_major'":
                "injury_weights(injury_type='permanent_total').losses"
                " + injury_weights(injury_type='major').losses",
            "otherwise":
                "injury_weights(injury_type='minor').losses"
                " + injury_weights(injury_type='temporary_total').losses",
        }),
        Line("", "weight", "Injury weight", RATIO.places(3), {
            "injury_group == 'death'": "injury_weights(injury_type='death').weight",
            "injury_group == 'permanent_total_major'": "combined_differentials.combined_weight",
            "otherwise":
                "injury_weights(injury_type='minor').weight"
                " + injury_weights(injury_type='temporary_total').weight",
        }),
        Line("3", "claim_count", "Calculated claims", CLAIMS, "losses / severity if losses > 0 else 0"),
    ],
)  # fmt: skip

injury_weights = Exhibit(
    title="Injury weights",
    description="All years' developed losses spread over the hazard groups, and each injury type's share of "
    "a group's losses.",
    exhibit="Exhibit H-7",
    keys=[GROUP, INJURY],
    across="hazard_group",
    rows=(GROUPS * listed(injury_type=INJURY_TYPE.choices)).with_total("injury_type"),
    lines=[
        Line("1", "losses", "Incurred losses", DOLLARS,
             "injury_loss_shares.share * sum(developed_losses.developed_losses)", total="sum(losses)"),
        Line("2", "weight", "Injury weight", SHARE.places(3), {
            "injury_type != 'medical_only'":
                "losses / injury_weights(injury_type='total').losses if losses > 0 else 0",
        }, optional=True),
    ],
    rules=[
        Rule("abs(sum(injury_weights(hazard_group=ANY).losses) - sum(developed_losses.developed_losses))"
             " <= count(injury_weights(hazard_group=ANY).losses)",
             "The hazard groups' losses don't add up to the state's", on="totals"),
    ],
)  # fmt: skip

hazard_group_relativities = Exhibit(
    title="State and hazard group relativities",
    description="The countrywide average severity, against each hazard group's credibility-weighted one. "
    "With no selection, the limited indication stands in.",
    exhibit="Exhibit H-8",
    keys=[GROUP],
    across="hazard_group",
    rows=GROUPS.with_total("hazard_group"),
    uses=["current_relativities", "selected_relativities"],
    lines=[
        Line("2", "losses", "Incurred losses", DOLLARS, "sum(hazard_severities.losses)", total="sum(losses)"),
        Line("3", "claim_count", "Calculated claims", CLAIMS, "sum(hazard_severities.claim_count)",
             total="sum(claim_count)"),
        Line("4", "average_severity", "Average severity", AMOUNT,
             "losses / claim_count if claim_count > 0 else countrywide_severity"),
        Line("5", "credibility", "Credibility", SHARE.places(2),
             "hazard_group_relativities(hazard_group='total').credibility",
             total="min(1, sqrt(claim_count / assumed.full_credibility_claims))",
             footnote=("that of the total", "")),
        Line("6", "countrywide_severity", "Countrywide severity", AMOUNT,
             "countrywide_severities.average_severity", total=SAME),
        Line("7", "weighted_severity", "Credibility-weighted severity", AMOUNT,
             "credibility * average_severity + (1 - credibility) * countrywide_severity"),
        Line("8", "indicated", "Indicated relativity", RELATIVITY,
             "hazard_group_relativities(hazard_group='total').countrywide_severity / weighted_severity"),
        Line("8a", "limited", "Limited relativity", RELATIVITY,
             "min(max(indicated, assumed.minimum_relativity), assumed.maximum_relativity)"),
        Line("9", "selected", "Selected relativity", RELATIVITY,
             "first(selected_relativities.relativity, limited)"),
        Line("", "basis", "Basis", TEXT,
             "'selected' if given(selected_relativities.relativity) else 'indicated'"),
        Line("10", "current", "Current relativity", RELATIVITY, "first(current_relativities.relativity, None)",
             optional=True),
        Line("11", "change", "Change", CHANGE.places(3), "selected / current - 1 if given(current) else None",
             optional=True),
    ],
    rules=[
        Rule("count(selected_relativities.relativity)"
             " == sum(1 if given(selected_relativities(hazard_group=group.hazard_group).relativity) else 0"
             " for group in premium_by_hazard_group)",
             "selected_relativities names a hazard group that the filing doesn't have",
             "Correct its name, or remove the row.", on="totals"),
        Rule("given(current) or count(current_relativities(hazard_group=ANY).relativity) == 0",
             "current_relativities has no row for this hazard group", "No change is shown for it.", "warning"),
        Rule("abs(change) <= 0.25 if given(change) else True", "The relativity moves by over 25%",
             severity="warning"),
    ],
)  # fmt: skip
