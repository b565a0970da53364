"""Each injury group's average claim and weight, from the hazard group study."""

from dataclasses import replace

from assets.evidence import Derivation, far_apart, side_by_side
from assets.excess_losses.claims import GROUP, GROUPS, OWN_GROUP
from assets.hazard_groups.inputs import GROUP as HAZARD_GROUP
from ratebureau.columns import AMOUNT, DOLLARS, SHARE
from ratebureau.exhibits.rows import each, listed
from ratebureau.exhibits.tables import Exhibit, Line, Rule

excess_severities = Derivation(
    title="Severities and weights",
    description="Each injury group's developed average claim and share of the losses, by hazard group.",
    exhibit="Exhibit X-2",
    keys=[HAZARD_GROUP, OWN_GROUP],
    across="hazard_group",
    rows=each("hazard_severities", "hazard_group") * listed(injury_group=GROUPS),
    lines=[
        Line("1", "severity", "Average claim", AMOUNT, {
            "injury_group == 'medical_only'":
                "sum(developed_losses(injury_type='medical_only').developed_losses)"
                " / sum(developed_losses(injury_type='medical_only').claim_count)"
                " if sum(developed_losses(injury_type='medical_only').claim_count) > 0"
                " and count(developed_losses(injury_type='medical_only').claim_count)"
                " == count(developed_losses(injury_type='medical_only').developed_losses) else None",
            "otherwise": "hazard_severities.severity",
        }, optional=True,
             footnote=("its developed losses over its claims (Exhibit H-5A)", "")),
        Line("2", "losses", "Developed losses", DOLLARS, {
            "injury_group == 'medical_only'": "injury_weights(injury_type='medical_only').losses",
            "otherwise": "hazard_severities.losses",
        }),
        Line("3", "weight", "Share of the hazard group's losses", SHARE.places(3), {
            "injury_group == 'medical_only'":
                "max(0, 1 - sum(hazard_severities(injury_group=ANY).weight))"
                " if injury_weights(injury_type='total').losses > 0 else 0",
            "otherwise": "hazard_severities.weight",
        },
             footnote=("the weight that the other groups leave", "", "")),
    ],
    rules=[
        Rule("given(severity) or losses == 0",
             "Medical-only claims are not counted, so they are taken to have no excess",
             "Give their claim_count in losses_by_injury.", "warning", once=True),
    ],
)  # fmt: skip

excess_severities_compared = side_by_side(
    replace(excess_severities, exhibit="Exhibit X-2A"),
    "excess_severities",
    [
        Line("4", "supplied_severity", "Supplied average claim", AMOUNT, "first(excess_severities.severity, None)",
             optional=True),
        Line("5", "supplied_weight", "Supplied share", SHARE.places(3), "first(excess_severities.weight, None)",
             optional=True),
    ],
    far_apart("abs(ln(supplied_severity / severity)) < 0.4"
              " if first(supplied_severity, 0) > 0 and first(severity, 0) > 0 else True", "average claim"),
    far_apart("abs(first(supplied_weight, weight) - weight) < 0.15", "injury weight"),
)  # fmt: skip

excess_weights = Exhibit(
    title="Weights of the hazard groups",
    description="Each hazard group's share of the developed losses. They are blank unless every group has its losses.",
    keys=[HAZARD_GROUP],
    rows=each("excess_severities", "hazard_group"),
    uses=["injury_weights"],
    printed=False,
    lines=[
        Line("", "losses", "Developed losses", DOLLARS,
             "sum(excess_severities.losses) if count(excess_severities.losses) > 0"
             " else first(injury_weights(injury_type='total').losses, None)", optional=True),
        Line("", "share", "Share of the state's losses", SHARE.places(6), {
            "count(this(hazard_group=ANY).hazard_group) == 1": "1",
            "otherwise":
                "losses / sum(this(hazard_group=ANY).losses) if sum(this(hazard_group=ANY).losses) > 0"
                " and count(this(hazard_group=ANY).losses) == sum(1 for group in this(hazard_group=ANY)) else None",
        }, rounded=False, optional=True, footnote="The group's losses over those of all groups."),
    ],
    rules=[
        Rule("given(share)", "The hazard groups have no losses to be weighted by, so there is no total",
             "Add the column losses to inputs/excess_severities.", "note", once=True),
    ],
)  # fmt: skip

excess_indemnity_shares = Exhibit(
    title="Indemnity shares of the injury groups",
    description="Indemnity's share of each injury group's developed losses.",
    keys=[GROUP],
    rows=listed(injury_group=GROUPS),
    optional=True,
    printed=False,
    lines=[
        Line("", "losses", "Developed losses", DOLLARS,
             "sum(part.developed_losses for part in developed_losses if part.injury_type == injury_group"
             " or (injury_group == 'permanent_total_major' and part.injury_type in ('permanent_total', 'major'))"
             " or (injury_group == 'minor_temporary_total' and part.injury_type in ('minor', 'temporary_total')))",
             footnote="Of all years (Exhibit H-5A)."),
        Line("", "share", "Indemnity's share", SHARE,
             "min(1, sum(part.trended_indemnity * part.indemnity_development for part in developed_losses"
             " if part.injury_type == injury_group"
             " or (injury_group == 'permanent_total_major' and part.injury_type in ('permanent_total', 'major'))"
             " or (injury_group == 'minor_temporary_total' and part.injury_type in ('minor', 'temporary_total')))"
             " / losses) if losses > 0 else None", optional=True,
             footnote="Developed indemnity over developed losses."),
    ],
)  # fmt: skip
