select calendar_year, count(distinct carrier) as carriers
from stock_agency_expenses_records
where standard_premium <> 0
group by all
order by all
