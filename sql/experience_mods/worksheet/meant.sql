-- The risks that someone may mean who types a name in other capitals or without its zeros, or who types a policy.
with typed as (
    select upper(ltrim(trim($risk), '0')) as name
)
select distinct risk
from risk_exposures, typed
where name in (upper(ltrim(risk, '0')), upper(ltrim(policy_number, '0')))
    or (starts_with(name, upper(ltrim(carrier, '0'))) and ends_with(name, upper(policy_number))
        and name[length(ltrim(carrier, '0')) + 1:-length(policy_number) - 1] in ('/', ':', '-', ' ', '|', ','))
order by risk
