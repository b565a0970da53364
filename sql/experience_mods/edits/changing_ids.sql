-- These are the records of the policy numbers whose risk_id is not the same throughout.
create or replace temp table unsettled as
from period_exposures semi join (
    select carrier, policy_number
    from period_exposures
    group by all
    having min(risk_id) <> max(risk_id) or count(risk_id) between 1 and count(*) - 1
) using (carrier, policy_number);

-- A claim names only its policy, so a policy can have only one risk.
create or replace temp table mixed_policies as
select carrier, policy_number, policy_effective_date, min(risk_id) as risk, max(risk_id) as other_risk,
    arg_max(source_file, (risk_id is not null, risk_id, source_file, -source_row)) as source_file,
    arg_max(source_row, (risk_id is not null, risk_id, source_file, -source_row)) as source_row,
    sum(manual_premium) as premium
from unsettled
group by carrier, policy_number, policy_effective_date
having min(risk_id) <> max(risk_id) or count(risk_id) between 1 and count(*) - 1;

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value, dollars)
select 'error', 'policy with two risks',
    format('Another row of this policy has the risk {}, so its claims could belong to either.', risk),
    'Give all the rows of a policy the same risk_id.',
    $table, carrier, source_file, source_row, 'risk_id', other_risk, premium
from mixed_policies
where risk <> other_risk
union all
select 'warning', 'risk on only some rows of a policy',
    'Other rows of this policy have no risk_id. The whole policy is rated with the risk that this row gives.',
    'Give it on every row.', $table, carrier, source_file, source_row, 'risk_id', '', premium
from mixed_policies
where risk = other_risk;

insert into settled_policies select carrier, policy_number, policy_effective_date, risk from mixed_policies;

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value, dollars)
with unnamed as (
    from unsettled anti join settled_policies using (carrier, policy_number, policy_effective_date)
    where risk_id is null
)
select 'warning', 'risk in only some years of a policy',
    'This policy has no risk_id here, and has one in another year. The years are rated as two risks.',
    'If it is one employer, give the risk_id in every year, and on corrections too.',
    $table, carrier, min(source_file), arg_min(source_row, (source_file, source_row)), 'risk_id', '', sum(manual_premium)
from unnamed semi join (from unsettled where risk_id is not null) using (carrier, policy_number)
group by carrier, policy_number;
