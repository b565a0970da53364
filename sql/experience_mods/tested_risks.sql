-- A risk is tested if the earlier years alone would have rated it, and it has expected losses in the latest.
create or replace temp view testable as
select risk, earlier_expected_losses as expected_losses,
    expected_losses - earlier_expected_losses as later_expected_losses
from risk_expected_losses as whole
where is_eligible(earlier_premium) and whole.expected_losses > earlier_expected_losses
    and earlier_expected_losses >= (select greatest(min(expected_losses_from), 1) from credibility_bands);

-- A risk is in the fifth that holds the middle of its expected losses.
create table tested_risks as
with earlier as (
    from risk_claims where experience_rated and policy_year < (select max(policy_year) from mod_period)
), later as (
    select risk, sum(incurred_losses)::decimal(18, 4) as losses
    from risk_claims
    where experience_rated and policy_year = (select max(policy_year) from mod_period)
    group by risk
), ranked as (
    select risk, mod, later_expected_losses as expected_losses, coalesce(losses, 0) as actual_losses,
        (sum(later_expected_losses) over (order by mod, risk rows unbounded preceding))::bigint as so_far
    from rate(testable, earlier) left join later using (risk)
)
select risk,
    1 + 5 * (2 * so_far - expected_losses) // (select 2 * sum(later_expected_losses)::bigint from testable) as quintile,
    mod, expected_losses, actual_losses
from ranked;

select unnest(['risks', 'expected losses']),
    unnest((select [count(*), sum(expected_losses)] from tested_risks)),
    unnest([count(*), sum(later_expected_losses)])
from testable;
