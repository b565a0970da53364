create view left_out_claims_records as
select
    case left_out
        when 'federal' then 'Claims under a federal act or class, from every study'
        when 'catastrophe' then 'Claims of catastrophe ' || catastrophe_number || ', from every study'
        when 'non_compensable' then 'Non-compensable claims, from the modifications'
        when 'fraudulent' then 'Fully fraudulent claims, from the modifications'
    end as what,
    source_file, source_row, carrier, policy_number, policy_effective_date, claim_number, catastrophe_number, left_out,
    claim_count, incurred_losses
from coded_claims
where left_out is not null and incurred_losses > 0;

create table left_out_claims as
select what, sum(claim_count)::bigint as records, sum(incurred_losses)::double as dollars, min(reason) as reason
from left_out_claims_records as claims
left join catastrophe_rulings as ruling
    on left_out = 'catastrophe' and treatment = 'exclude' and claims.catastrophe_number = ruling.catastrophe_number
group by all
order by all;

insert into findings by name
select 'warning' as severity, 'catastrophe still in the call' as edit,
    format('Catastrophe {} is left out of the unit data, where it has ${:,} of losses, and nothing is taken off the '
        || 'policy year call for it.', catastrophe_number, sum(incurred_losses)::bigint) as message,
    'Add its losses as inputs/catastrophe_call. If carriers leave it out of the call themselves, accept this warning.'
        as advice,
    'left_out_claims' as "table", sum(incurred_losses) as dollars
from left_out_claims_records anti join catastrophe_call using (catastrophe_number)
where left_out = 'catastrophe' and year(policy_effective_date) in (select policy_year from policy_year_call)
group by catastrophe_number;
