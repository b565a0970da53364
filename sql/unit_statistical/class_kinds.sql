-- The longshore act (02 and 08) and the mine act (03 and 04).
create table federal_acts as select unnest([2, 3, 4, 8]) as act;

-- The national statistical codes need no row in classes.
create table class_kinds as
with national as (
    select unnest($statistical_codes::varchar[]) as class_code, 'statistical' as kind, 'payroll' as exposure_basis
)
from national
union all
select class_code, kind, exposure_basis
from classes anti join national using (class_code)
where kind <> 'rated' or exposure_basis <> 'payroll'
order by class_code
