create view risks_by_quintile_records as
select quintile, risk, mod, expected_losses, actual_losses from tested_risks;

create table risks_by_quintile as
select quintile, count(*) as risk_count, sum(expected_losses)::double as expected_losses,
    round(sum(expected_losses * mod))::double as modified_expected_losses, sum(actual_losses)::double as actual_losses
from risks_by_quintile_records
group by all;

create or replace temp table quintile_totals as
select unnest(['risks', 'actual losses']) as amount,
    unnest((select [sum(risk_count), sum(actual_losses)] from risks_by_quintile)) as here,
    unnest([count(*), sum(actual_losses)]) as before
from tested_risks;

-- A smaller group would test nothing, and would all but print an employer's own losses.
delete from risks_by_quintile where (select count(*) from risks_by_quintile where risk_count >= 3) < 5;

insert into findings (severity, edit, message, advice, "table", carrier, file, "column", value)
select 'note', 'no performance test',
    if(count(*) = 0,
        'The plan''s performance is not tested: no risk is eligible on the earlier years and has payroll in the latest.',
        format('The plan''s performance is not tested: {:,} of the risks can be, which is too few for five groups '
            || 'of equal expected losses with three risks in each.', count(*))),
    '', 'risks_by_quintile', '', '', '', ''
from tested_risks
having not exists (from risks_by_quintile);

from quintile_totals;
