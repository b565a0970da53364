select "table", count(*) as records, coalesce(sum(dollars), 0) as dollars
from set_aside
group by all
order by all
