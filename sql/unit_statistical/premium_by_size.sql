create view premium_by_size_records as
select (select max(block) from discount_blocks where block <= standard_premium) as lower_bound,
    carrier, policy_number, policy_effective_date, standard_premium
from latest_policies semi join (from carriers where schedule_y) using (carrier);

create table premium_by_size as
select lower_bound, count(carrier) as risk_count, coalesce(sum(standard_premium), 0)::double as standard_premium
from (select block as lower_bound from discount_blocks) left join premium_by_size_records using (lower_bound)
group by all
order by all;

select 'standard premium', (select sum(standard_premium) from premium_by_size), sum(standard_premium)
from latest_policies
where carrier not in (select carrier from carriers where not schedule_y);
