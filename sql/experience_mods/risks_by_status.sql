create view risks_by_status_records as
select
    case
        when manual_premium < (select eligibility_premium::varchar::decimal(18, 4) from mod_plan) then 'below_eligibility'
        when expected_losses = 0 then 'no_expected_losses'
        else 'rated'
    end as status,
    risk, manual_premium, expected_losses
from risk_expected_losses;

create table risks_by_status as
select status, coalesce(risk_count, 0) as risk_count, coalesce(manual_premium, 0)::double as manual_premium
from (select unnest(['rated', 'below_eligibility', 'no_expected_losses']) as status)
left join (
    select status, count(*) as risk_count, sum(manual_premium) as manual_premium
    from risks_by_status_records
    group by all
) using (status);

select 'rated risks', (select risk_count from risks_by_status where status = 'rated'), count(*) from risk_ratings;
