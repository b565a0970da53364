-- A deductible applies to medical losses and death indemnity. A band includes its lower bound.
create view losses_by_size_records as
with bands as (
    select lower_bound, lead(lower_bound, 1, 99999999999999) over (order by lower_bound) as upper_bound
    from (select 0 as lower_bound union select deductible from deductible_levels)
), subject as (
    select *, (incurred_medical + case when injury_code in ('01', '08') then incurred_indemnity else 0 end)
        ::decimal(18, 4) as subject_losses
    from valued_claims
    where status = 'counted'
        and policy_year >= (select first_year from unit_periods where study = 'deductibles')
)
select lower_bound, source_file, source_row, policy_year, injury_code, claim_count, subject_losses
from subject
-- Grouped claims are banded by their average.
join bands on floor(subject_losses / greatest(claim_count, 1)) between lower_bound and upper_bound - 1
where subject_losses > 0;

create table losses_by_size as
select lower_bound, coalesce(claim_count, 0)::bigint as claim_count,
    coalesce(incurred_losses, 0)::double as incurred_losses
from (select 0 as lower_bound union select deductible from deductible_levels)
left join (
    select lower_bound, sum(claim_count) as claim_count, sum(subject_losses) as incurred_losses
    from losses_by_size_records
    group by all
) using (lower_bound)
order by all;

select 'subject losses', (select sum(incurred_losses) from losses_by_size),
    sum(incurred_medical) + coalesce(sum(incurred_indemnity) filter (injury_code in ('01', '08')), 0)
from valued_claims
where status = 'counted' and policy_year >= (select first_year from unit_periods where study = 'deductibles');
