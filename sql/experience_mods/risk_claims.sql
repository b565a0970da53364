-- Each claim that counts in the period belongs to its policy's risk. It is in the modification if its class is rated,
-- unless it is non-compensable or fraudulent.
create or replace temp table period_claims as
select valued.source_file, source_row, claim.carrier, claim.policy_number, claim.policy_effective_date,
    valued.policy_year, experience_rated and left_out is null as experience_rated, valued.claim_count,
    valued.incurred_indemnity + valued.incurred_medical as incurred_losses
from valued_claims as valued
join unit_claims as claim using (source_file, source_row)
left join (select source_file, source_row, left_out from coded_claims) using (source_file, source_row)
join classes on classes.class_code = claim.class_code
where status = 'counted' and valued.policy_year >= (select min(policy_year) from mod_period);

create table risk_claims as
select source_file, source_row, risk, policy_year, experience_rated, claim_count, incurred_losses
from period_claims left join (
    select distinct carrier, policy_number, policy_effective_date, risk
    from risk_exposures semi join period_claims using (carrier, policy_number, policy_effective_date)
) using (carrier, policy_number, policy_effective_date);

-- A claim whose date matches no policy still has a risk, if its carrier and policy number have only one that year.
create or replace temp table stray_claims as
from period_claims semi join (from risk_claims where risk is null) using (source_file, source_row);

update risk_claims set risk = found.risk
from (
    select stray.source_file, stray.source_row, min(risk) as risk
    from stray_claims as stray join risk_exposures using (carrier, policy_number, policy_year)
    group by all
    having min(risk) = max(risk)
) as found
where risk_claims.source_file = found.source_file and risk_claims.source_row = found.source_row;

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value, dollars)
select 'warning', 'claim with no risk',
    format('No risk''s modification has {} of this carrier''s, as no policy of the period matches.{}',
        if(count(*) = 1, 'one claim', format('{:,} claims', count(*))), if(count(*) = 1, '', ' This is the first.')),
    'Send the policy''s exposures, or correct the claim''s policy number and date.',
    'risk_claims', carrier, min(source_file), arg_min(source_row, (source_file, source_row)), 'policy_number', '',
    sum(incurred_losses)
from stray_claims semi join (from risk_claims where risk is null) using (source_file, source_row)
where experience_rated and policy_year in (select policy_year from risk_exposures)
group by carrier;

drop table period_claims;

select unnest(['claims', 'incurred losses']),
    unnest((select [sum(claim_count), sum(incurred_losses)] from risk_claims)),
    unnest([sum(claim_count), sum(incurred_indemnity + incurred_medical)])
from valued_claims
where status = 'counted' and policy_year in (select policy_year from mod_period);
