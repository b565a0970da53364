-- A claim names only its policy, so a policy can have only one risk. Hashes find the few to look at.
create or replace temp table mixed_policies as
select carrier, policy_number, policy_effective_date, min(risk_id) as risk, max(risk_id) as other_risk,
    arg_max(source_file, (risk_id is not null, risk_id, source_file, -source_row)) as source_file,
    arg_max(source_row, (risk_id is not null, risk_id, source_file, -source_row)) as source_row,
    sum(manual_premium) as premium
from period_exposures
where hash(carrier, policy_number, policy_effective_date) in (
    select hash(carrier, policy_number, policy_effective_date) as policy
    from period_exposures
    group by all
    having min(hash(risk_id)) <> max(hash(risk_id))
)
group by carrier, policy_number, policy_effective_date
having min(hash(risk_id)) <> max(hash(risk_id));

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
