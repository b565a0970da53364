insert into findings by name
with called as (
    select coalesce(carrier_successors.carrier, raw_policy_year_call.carrier) as carrier, policy_year, valuation_year
    from raw_policy_year_call left join carrier_successors on old_carrier = raw_policy_year_call.carrier
)
select 'error' as severity, 'large claim with no call' as edit,
    'The policy year call has no row for this carrier, policy year and valuation.' as message,
    'Add that row, or correct this one.' as advice, $table as "table", carrier, source_file as file,
    source_row as "row", 'valuation_year' as "column", valuation_year as value,
    abs(incurred_indemnity + incurred_medical) as dollars
from large_claims_records anti join called using (carrier, policy_year, valuation_year);

insert into findings by name
select 'warning' as severity, 'paid above incurred' as edit,
    format('A claim of carrier {} has more paid than incurred.', carrier) as message, 'Ask the carrier.' as advice,
    $table as "table", carrier, source_file as file, source_row as "row",
    if(paid_indemnity > incurred_indemnity, 'paid_indemnity', 'paid_medical') as "column",
    if(paid_indemnity > incurred_indemnity, paid_indemnity, paid_medical)::bigint as value,
    greatest(paid_indemnity - incurred_indemnity, 0) + greatest(paid_medical - incurred_medical, 0) as dollars
from large_claims_records
where paid_indemnity > incurred_indemnity or paid_medical > incurred_medical;
