insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value, dollars)
with unnamed as (
    from period_exposures anti join settled_policies using (carrier, policy_number, policy_effective_date)
    where risk_id is null
)
select 'warning', 'risk in only some years of a policy',
    'This policy has no risk_id here, and has one in another year. The years are rated as two risks.',
    'If it is one employer, give the risk_id in every year, and on corrections too.',
    $table, carrier, min(source_file), arg_min(source_row, (source_file, source_row)), 'risk_id', '', sum(manual_premium)
from unnamed semi join (from period_exposures where risk_id is not null) using (carrier, policy_number)
group by carrier, policy_number;
