select calendar_year, count(distinct carrier) as carriers
from adjustment_expenses_records
where net_losses <> 0
group by all
order by all
