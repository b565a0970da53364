create or replace temp view called as
select coalesce(carrier_successors.carrier, raw_policy_year_call.carrier) as carrier, policy_year, valuation_year
from raw_policy_year_call left join carrier_successors on old_carrier = raw_policy_year_call.carrier;

insert into findings by name
select 'error' as severity, 'catastrophe with no call' as edit,
    'The policy year call has no row for this carrier, policy year and valuation.' as message,
    'Add that row, or correct this one.' as advice, $table as "table", carrier, source_file as file,
    source_row as "row", 'valuation_year' as "column", valuation_year as value,
    abs(incurred_indemnity + incurred_medical) as dollars
from catastrophe_call_records anti join called using (carrier, policy_year, valuation_year);

-- Losses that came off one valuation and not off the next would pass for development.
insert into findings by name
select 'error' as severity, 'missing valuation' as edit,
    format('Carrier {} reports catastrophe {} in policy year {} at valuation {}, and not at the next one in the call.',
        carrier, catastrophe_number, policy_year, valuation_year) as message,
    'Add that valuation. If nothing is left of the losses, give it zeros.' as advice, $table as "table", carrier,
    source_file as file, abs(incurred_indemnity + incurred_medical) as dollars
from catastrophe_call_records
semi join (select * replace (valuation_year - 1 as valuation_year) from called) using (carrier, policy_year, valuation_year)
anti join (select * replace (valuation_year - 1 as valuation_year) from catastrophe_call_records)
    using (carrier, policy_year, valuation_year, catastrophe_number)
where incurred_indemnity + incurred_medical <> 0;
