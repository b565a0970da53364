"""Small deductibles: loss elimination ratios and premium credits."""

from assets.deductibles.settings import Deductibles
from assets.rules import IN_THOUSANDS, agrees
from ratebureau.columns import AMOUNT, BOUND, COUNT, DOLLARS, FACTOR, NUMBER, RATIO, SHARE, TEXT, Column
from ratebureau.exhibits.rows import each
from ratebureau.exhibits.tables import Assumptions, Exhibit, Input, Line, Rule

BAND = Column("lower_bound", "Claim size from", BOUND)
DEDUCTIBLE = Column("deductible", "Deductible", BOUND)

deductible_assumptions = Assumptions.of(Deductibles, "deductibles", "Deductible assumptions")

losses_by_size = Input(
    title="Losses by size of claim",
    description="Claims banded by the amount that a deductible applies to: medical plus death indemnity.",
    keys=[BAND],
    columns=[Column("claim_count", "Claims", COUNT), Column("incurred_losses", "Incurred losses", DOLLARS)],
    rules=[
        Rule("claim_count > 0 or incurred_losses == 0", "A band has losses but no claims"),
        Rule("incurred_losses >= claim_count * lower_bound / 2", "The band's average claim is far below its bound",
             IN_THOUSANDS, "warning", once=True),
    ],
)  # fmt: skip

loss_composition = Input(
    title="Composition of losses",
    description="All incurred losses, and the two parts of them that a deductible applies to.",
    columns=[
        Column("all_losses", "All losses", DOLLARS),
        Column("death_indemnity", "Death indemnity", DOLLARS),
        Column("medical", "Medical losses", DOLLARS),
    ],
    rules=[Rule("death_indemnity + medical <= all_losses + 0.5", "The parts are more than all losses")],
)

deductible_levels = Input(
    title="Deductible levels",
    description="The deductibles offered, with the actuary's selections and the values now in force.",
    keys=[DEDUCTIBLE],
    columns=[
        Column("reimbursement_factor", "Reimbursement factor", SHARE.places(3)),
        Column("selected_effect_on_losses", "Selected effect on losses", FACTOR.places(3), optional=True),
        Column("selected_effect_on_rate", "Selected effect on rate", FACTOR.places(3), optional=True),
        Column("current_loss_elimination_ratio", "Current ratio", SHARE.places(3), optional=True),
        Column("current_premium_credit", "Current credit", SHARE.places(3), optional=True),
    ],
    carried=True,
    usual={"selected_effect_on_losses": (0.4, 1.1), "selected_effect_on_rate": (0.4, 1.1)},
    current={
        "current_loss_elimination_ratio": "loss_elimination_ratios.loss_elimination_ratio",
        "current_premium_credit": "loss_elimination_ratios.premium_credit",
    },
)

adjusted_losses_by_size = Exhibit(
    title="Adjusted losses by size of claim",
    description="Losses in each band, reduced for deductibles never reimbursed and put per occurrence.",
    exhibit="Exhibit D-1",
    keys=[BAND],
    rows=each("losses_by_size").with_total("lower_bound"),
    lines=[
        Line("1", "incurred_losses", "Incurred losses", DOLLARS, "losses_by_size.incurred_losses",
             total="sum(incurred_losses)"),
        Line("2", "reimbursement_factor", "Reimbursement factor", SHARE.places(3), {
            "lower_bound == min(losses_by_size(lower_bound=ANY).lower_bound)"
            " or lower_bound < min(deductible_levels(deductible=ANY).deductible)": "1",
            "otherwise":
                "deductible_levels(deductible=max(level.deductible for level in deductible_levels(deductible=ANY)"
                " if level.deductible <= lower_bound)).reimbursement_factor",
        }),
        Line("3", "per_occurrence_factor", "Per-occurrence factor", FACTOR, "assumed.per_occurrence_factor"),
        Line("4", "adjusted_losses", "Adjusted losses", DOLLARS,
             "incurred_losses * reimbursement_factor * per_occurrence_factor", total="sum(adjusted_losses)"),
    ],
)  # fmt: skip

deductible_loss_base = Exhibit(
    title="Losses subject to a deductible",
    description="The share of all losses that a deductible can reach, and the claims it must be billed on.",
    exhibit="Exhibit D-2",
    lines=[
        Line("A", "subject_losses", "Subject losses", DOLLARS,
             "adjusted_losses_by_size(lower_bound='total').adjusted_losses"),
        Line("B", "subject_share", "Subject share of all losses", SHARE.places(3),
             "(loss_composition.death_indemnity + loss_composition.medical) / loss_composition.all_losses"),
        Line("C", "claim_count", "Subject claims", COUNT, "sum(losses_by_size.claim_count)"),
        Line("P", "processing_expense", "Processing expense per claim", AMOUNT.places(2),
             "assumed.processing_expense"),
    ],
)  # fmt: skip

deductible_expenses = Exhibit(
    title="Premium components",
    description="How premium divides among losses, fixed expenses and variable expenses.",
    exhibit="Exhibit D-3",
    uses=["expense_loading", "experience_assumptions"],
    lines=[
        Line("L", "permissible_loss_ratio", "Permissible loss ratio", FACTOR,
             "first(assumed.permissible_loss_ratio, expense_loading.permissible_loss_ratio)"),
        Line("V", "variable_expenses", "Variable expenses", SHARE,
             "first(assumed.variable_expenses, expense_loading.variable_expenses)"),
        Line("F", "fixed_expenses", "Fixed expenses", SHARE,
             "first(assumed.fixed_expenses, 1 - permissible_loss_ratio - variable_expenses)"),
    ],
    rules=[
        Rule("abs(permissible_loss_ratio + fixed_expenses + variable_expenses - 1) < 0.0002",
             "The three parts of premium don't add up to 1",
             "Correct them under [deductibles], or leave fixed_expenses out to have it take the rest."),
        agrees("agree(assumed.permissible_loss_ratio, expense_loading.permissible_loss_ratio)",
               "permissible loss ratio"),
        Rule("agree(assumed.permissible_loss_ratio, experience_assumptions.permissible_loss_ratio)",
             "Two studies are given different permissible loss ratios", "Each uses its own.", "warning"),
        agrees("agree(assumed.variable_expenses, expense_loading.variable_expenses)", "variable expense share"),
        agrees("agree(assumed.fixed_expenses, expense_loading.fixed_expenses)", "fixed expense share"),
    ],
)  # fmt: skip

deductible_effects = Exhibit(
    title="Effect of each deductible",
    description="What insurers collect at each deductible, and what that leaves of losses and of the rate.",
    exhibit="Exhibit D-4",
    keys=[DEDUCTIBLE],
    rows=each("deductible_levels"),
    lines=[
        Line("6", "claims_at_or_above", "Claims at or above the deductible", COUNT,
             "sum(band.claim_count for band in losses_by_size if band.lower_bound >= deductible)",
             footnote="the number of claims at or above the deductible"),
        Line("7", "losses_below", "Adjusted losses below the deductible", DOLLARS,
             "sum(band.adjusted_losses for band in adjusted_losses_by_size if band.lower_bound < deductible)",
             footnote="the adjusted losses (Exhibit D-1) of the claims below the deductible"),
        Line("8", "collected_on_larger_claims", "Collected on larger claims", DOLLARS,
             "deductible_levels.reimbursement_factor * assumed.per_occurrence_factor"
             " * deductible * claims_at_or_above"),
        Line("9", "collected", "Total collected", DOLLARS, "losses_below + collected_on_larger_claims"),
        Line("10a", "unrounded_effect_on_losses", "Effect on losses, unrounded", RATIO.places(6),
             "1 - (collected - deductible_loss_base.processing_expense * deductible_loss_base.claim_count"
             " * assumed.per_occurrence_factor)"
             " / (deductible_loss_base.subject_losses / deductible_loss_base.subject_share)", rounded=False),
        Line("10", "effect_on_losses", "Effect on losses", RATIO, "round(unrounded_effect_on_losses, 4)"),
        Line("11", "effect_on_rate", "Effect on manual rate", RATIO,
             "(unrounded_effect_on_losses * deductible_expenses.permissible_loss_ratio"
             " + deductible_expenses.fixed_expenses) / (1 - deductible_expenses.variable_expenses)"),
    ],
    rules=[
        Rule("given(losses_by_size(lower_bound=deductible).claim_count)"
             " and deductible > min(losses_by_size.lower_bound)",
             "The size bands don't divide at this deductible",
             "losses_by_size needs a band from 0, and one from each deductible, even if it is empty."),
        Rule("effect_on_losses <= 1", "The deductible costs more to process than it saves",
             severity="warning"),
    ],
)  # fmt: skip

loss_elimination_ratios = Exhibit(
    title="Loss elimination ratios and premium credits",
    description="Indicated, selected and current values. With no selection, the indicated effect to the "
    "nearest 0.005 stands in.",
    exhibit="Exhibit D-5",
    keys=[DEDUCTIBLE],
    rows=each("deductible_levels"),
    lines=[
        Line("10", "indicated_effect_on_losses", "Indicated effect on losses", RATIO,
             "deductible_effects.effect_on_losses"),
        Line("12", "selected_effect_on_losses", "Selected effect on losses", RATIO.places(3),
             "first(deductible_levels.selected_effect_on_losses,"
             " round(indicated_effect_on_losses / 0.005, 0) * 0.005)"),
        Line("", "losses_basis", "Basis", TEXT,
             "'selected' if given(deductible_levels.selected_effect_on_losses) else 'indicated'"),
        Line("13", "loss_elimination_ratio", "Loss elimination ratio", NUMBER.places(3),
             "round(1 - selected_effect_on_losses, 6)"),
        Line("14", "current_loss_elimination_ratio", "Current ratio", SHARE.places(3),
             "deductible_levels.current_loss_elimination_ratio", optional=True),
        Line("11", "indicated_effect_on_rate", "Indicated effect on rate", RATIO,
             "deductible_effects.effect_on_rate"),
        Line("15", "selected_effect_on_rate", "Selected effect on rate", RATIO.places(3),
             "first(deductible_levels.selected_effect_on_rate,"
             " round(indicated_effect_on_rate / 0.005, 0) * 0.005)"),
        Line("", "rate_basis", "Basis", TEXT,
             "'selected' if given(deductible_levels.selected_effect_on_rate) else 'indicated'"),
        Line("16", "premium_credit", "Premium credit", NUMBER.places(3),
             "round(1 - selected_effect_on_rate, 6)"),
        Line("17", "current_premium_credit", "Current credit", SHARE.places(3),
             "deductible_levels.current_premium_credit", optional=True),
    ],
    rules=[
        Rule("abs(selected_effect_on_losses - indicated_effect_on_losses) <= 0.05"
             " and abs(selected_effect_on_rate - indicated_effect_on_rate) <= 0.05",
             "A selected effect is over 5 points from the indicated one", severity="warning"),
    ],
)  # fmt: skip
