-- The plan, for the ratings, the performance test and the worksheet alike. All of it is in exact decimals:
-- a figure of an exhibit goes through text, to get the decimal that is printed.
create or replace temp table credibility_bands as
select expected_losses_from::bigint as expected_losses_from,
    lead(expected_losses_from::bigint, 1, 1e18::bigint) over (order by expected_losses_from) as next_from,
    credibility::varchar::decimal(11, 10) as credibility,
    limit_charge::varchar::decimal(11, 10) as limit_charge,
    accident_limit::varchar::decimal(18, 4) as accident_limit
from table_b
where expected_losses_from is not null;

create or replace temp macro is_eligible(premium) as
premium >= (select eligibility_premium::varchar::decimal(18, 4) from mod_plan);

-- A record of grouped claims has the limit once for each of them.
create or replace temp macro limited(losses, claim_count, accident_limit) as
if(claim_count > 1, least(losses, accident_limit::decimal(28, 4) * claim_count::int)::decimal(18, 4),
    least(losses, accident_limit));

-- To three places, with a tie going up. DuckDB divides decimals as floats, so this divides whole numbers.
create or replace temp macro quotient(dividend, divisor) as
((floor(dividend * 2000)::bigint + divisor) // (2 * divisor))::decimal(15, 0) * 0.001;

create or replace temp view maximum as
select maximum_base::varchar::decimal(24, 20) as base, maximum_per_dollar::varchar::decimal(21, 20) as per_dollar
from mod_plan;

create or replace temp macro maximum_mod(base, per_dollar, expected_losses) as
round(base + per_dollar * expected_losses, 3)::decimal(18, 3);

-- Joining on a step of size first spares a sort of the risks.
create or replace temp macro step_of(expected_losses) as (ln(expected_losses + 1) * 32)::int;

-- `risks` has each one's expected losses, and `claims` those claims that count. Wide decimals are slow, so a risk
-- with no claims takes its row's modification, and one that is well below the maximum is not compared with it.
create or replace temp macro rate(risks, claims) as table
with bands as materialized (
    select *, credibility::decimal(19, 10) * limit_charge + 1 - credibility as weight_of_expected,
        round(weight_of_expected, 3)::decimal(18, 3) as with_no_claims,
        unnest(generate_series(step_of(expected_losses_from), step_of(next_from))) as step
    from credibility_bands
), banded as materialized (
    from query_table(risks) as risk
    join bands on step = step_of(expected_losses) and expected_losses between expected_losses_from and next_from - 1
), shared as materialized (
    select source_file, source_row, accident from coded_claims where accident is not null
), accidents as (
    -- The limit is for all the claims of one accident together.
    select risk, incurred_losses, claim_count from query_table(claims) anti join shared using (source_file, source_row)
    union all
    select risk, sum(incurred_losses)::decimal(18, 4), 1
    from query_table(claims) join shared using (source_file, source_row)
    group by risk, accident
), losses as (
    select risk, sum(limited(incurred_losses, claim_count, accident_limit))::decimal(18, 4) as losses
    from accidents join banded using (risk)
    group by risk
), rated as (
    select banded.* exclude (expected_losses_from, next_from, step, weight_of_expected, with_no_claims),
        coalesce(losses, 0) as limited_losses,
        if(losses is null, with_no_claims,
            quotient(losses::decimal(19, 4) * credibility + expected_losses * weight_of_expected, expected_losses)
        ) as formula_mod
    from banded left join losses using (risk)
)
select rated.*, if(formula_mod > least_maximum, least(formula_mod, maximum_mod(base, per_dollar, expected_losses)),
    formula_mod) as mod
from rated, (select *, maximum_mod(base, 0, 0) as least_maximum from maximum);
