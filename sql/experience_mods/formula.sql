-- The plan, for the ratings, the performance test and the worksheet alike. All of it is in exact decimals:
-- a figure of an exhibit goes through text, to get the decimal that is printed.
create or replace temp table credibility_bands as
select expected_losses_from::bigint as expected_losses_from,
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

-- `risks` has each one's expected losses, and `claims` those claims that count.
create or replace temp macro rate(risks, claims) as table
with banded as materialized (
    from query_table(risks) asof join credibility_bands on expected_losses >= expected_losses_from
), losses as (
    select risk, sum(limited(incurred_losses, claim_count, accident_limit))::decimal(18, 4) as losses
    from query_table(claims) join banded using (risk)
    group by risk
), maximum as (
    select maximum_base::varchar::decimal(24, 20) as base, maximum_per_dollar::varchar::decimal(21, 20) as per_dollar
    from mod_plan
), rated as (
    select banded.*, coalesce(losses, 0) as limited_losses,
        quotient(
            limited_losses::decimal(19, 4) * credibility
                + expected_losses * (credibility::decimal(19, 10) * limit_charge + 1 - credibility),
            expected_losses
        ) as formula_mod,
        round(base + per_dollar * expected_losses, 3)::decimal(18, 3) as maximum_mod
    from banded left join losses using (risk), maximum
)
select *, least(formula_mod, maximum_mod) as mod from rated;
