create view left_out_of_the_call_records as
select 'Incurred losses of catastrophe ' || catastrophe_number || ', from the policy year call' as what, *
from excluded_catastrophe_losses
qualify valuation_year = max(valuation_year) over (partition by carrier, policy_year);

create table left_out_of_the_call as
select what, sum(indemnity_claims)::bigint as records, sum(incurred_indemnity + incurred_medical)::double as dollars,
    min(reason) as reason
from left_out_of_the_call_records
group by all
order by all;
