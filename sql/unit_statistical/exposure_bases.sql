-- A class that is counted in persons, and priced as if in dollars, is a hundred times off. So is the reverse.
insert into findings by name
with implied as (
    select carrier, class_code, exposure_basis, rate, sum(manual_premium) as premium, sum(payroll) as exposure,
        premium / exposure * if(exposure_basis = 'payroll', 100, 1) as implied_rate
    from exposure_totals join classes using (class_code)
    where kind = 'rated'
    group by carrier, class_code, exposure_basis, rate
    having exposure > 0 and premium > 0
), judged as (
    select *, coalesce(
        if(exposure_basis = 'payroll', implied_rate / rate between 40 and 250 or implied_rate > 200,
            rate / implied_rate between 40 and 10000 or implied_rate < 0.5),
        exposure_basis = 'payroll' and implied_rate > 200) as is_off
    from implied
), classes_off as (
    -- Where most of a carrier's classes are off, its payroll is on another scale, which has its own finding.
    from judged
    qualify is_off and count_if(is_off) over (partition by carrier) <= greatest(3, count(*) over (partition by carrier) / 2)
)
select 'error' as severity, 'another exposure basis' as edit,
    format('Class {} has ${:,} of manual premium on an exposure of {:,}, from carrier {}. That is {:,.2f} for {}{}.',
        class_code, sum(premium)::bigint, sum(exposure)::bigint,
        min(carrier) || if(count(*) > 1, format(' and {} more', count(*) - 1), ''),
        sum(premium) / sum(exposure) * if(exposure_basis = 'payroll', 100, 1),
        if(exposure_basis = 'payroll', '$100 of payroll', 'each unit'),
        coalesce(format(', where its rate is {:,.2f}', rate), '')) as message,
    if(exposure_basis = 'payroll',
        'If it is rated by the person, give it the exposure_basis per_capita in inputs/classes. If not, correct its payroll.',
        'Its exposure must be a number of units. Correct that, or its exposure_basis in inputs/classes.') as advice,
    'current_exposures' as "table", if(count(*) = 1, min(carrier), '') as carrier, 'payroll' as "column",
    sum(premium) as dollars
from classes_off
group by class_code, exposure_basis, rate;
