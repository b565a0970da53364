insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'error', 'large claim with no call',
    'The policy year call has no row for this carrier, policy year and valuation.',
    'Add that row, or correct this one.', $table, carrier, source_file, source_row, 'valuation_year', valuation_year
from large_claims_records anti join raw_policy_year_call using (carrier, policy_year, valuation_year);

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'paid above incurred', format('A claim of carrier {} has more paid than incurred.', carrier),
    'Ask the carrier.', $table, carrier, source_file, source_row,
    if(paid_indemnity > incurred_indemnity, 'paid_indemnity', 'paid_medical'),
    if(paid_indemnity > incurred_indemnity, paid_indemnity, paid_medical)::bigint
from large_claims_records
where paid_indemnity > incurred_indemnity or paid_medical > incurred_medical;
