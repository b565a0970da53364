-- A deductible applies to medical losses and death indemnity. A band includes its lower bound.
create view deductible_bands as
select lower_bound, lead(lower_bound, 1, 99999999999999) over (order by lower_bound) as upper_bound
from (select 0 as lower_bound union select deductible from deductible_levels);

-- Grouped claims are banded by their average.
create view subject_claims as
select *, floor(subject_losses / greatest(claim_count, 1))::bigint as size
from (
    select *, (incurred_medical + case when injury_code in ('01', '08') then incurred_indemnity else 0 end)
        ::decimal(18, 4) as subject_losses
    from valued_claims
    where status = 'counted' and policy_year >= (select first_year from unit_periods where study = 'deductibles')
)
where subject_losses > 0;

create view losses_by_size_records as
select lower_bound, source_file, source_row, policy_year, injury_code, claim_count, subject_losses
from subject_claims join deductible_bands on size between lower_bound and upper_bound - 1;

create table losses_by_size as
select lower_bound, coalesce(sum(claim_count), 0)::bigint as claim_count,
    coalesce(sum(losses), 0)::double as incurred_losses
from deductible_bands left join (
    select size, sum(claim_count) as claim_count, sum(subject_losses) as losses from subject_claims group by all
) on size between lower_bound and upper_bound - 1
group by all
order by all;

select 'subject losses', (select sum(incurred_losses) from losses_by_size),
    sum(incurred_medical) + coalesce(sum(incurred_indemnity) filter (injury_code in ('01', '08')), 0)
from valued_claims
where status = 'counted' and policy_year >= (select first_year from unit_periods where study = 'deductibles');
