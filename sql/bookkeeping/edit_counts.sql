select edit, count(*) as findings
from findings
where "table" = $table and severity <> 'note'
group by all
order by all
