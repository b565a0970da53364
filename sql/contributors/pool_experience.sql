select policy_year, count(distinct servicing_carrier) as carriers
from pool_experience_records
where gross_written_premium <> 0
group by all
order by all
