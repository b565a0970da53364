-- A first report of the state that nothing changes had its standard premium spread as it landed.
select source_file, source_row, carrier, policy_number, policy_effective_date, 0::bigint as correction, class_code,
    case when is_per_capita then 0 else coalesce(payroll, 0) end as payroll, premium as manual_premium,
    coalesce(standard_premium, 0) as standard_premium, 0::decimal(18, 4) as large_deductible_credit, risk_id,
    source_file_key, carrier_key, policy_number_key, class_code_key, risk_id_key
from raw_wcstat_exposures_keyed as landed anti join (from wcstat_changed_parts where exposures_differ) using (part)
where landed.standard_premium is not null
union all by name
from wcstat_restated_exposures_keyed
