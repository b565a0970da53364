select carrier, calendar_year as year, null::varchar as valuation, null::varchar as code, source_file, source_row,
    records, standard_premium, large_deductible_premium, commission, other_acquisition, general,
    alae, ulae, net_losses, large_deductible_losses,
    if(standard_premium > 0, (commission + other_acquisition + general) / standard_premium, null)::double
        as expense_ratio
from expense_call join (
    select carrier, calendar_year, count(distinct reported_carrier) as records from expense_call_records group by all
) using (carrier, calendar_year)
