create table mod_bands as
select lowest, lead(lowest) over (order by lowest) - 0.001 as highest,
    coalesce(lowest || ' to ' || highest, lowest || ' and over') as band
from (select unnest([0, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4, 1.5, 2])::decimal(18, 3) as lowest);

create view risks_by_mod_records as
select band, risk, mod, formula_mod, expected_losses, manual_premium
from risk_ratings join mod_bands on mod >= lowest and (mod <= highest or highest is null);

-- An empty band is shown, unless no risk is rated at all.
create table risks_by_mod as
with by_mod as (
    select mod, count(*) as risks, count(*) filter (mod < formula_mod) as held,
        sum(expected_losses) as expected, sum(manual_premium) as premium
    from risk_ratings
    group by all
)
select band, coalesce(sum(risks), 0)::bigint as risk_count, coalesce(sum(held), 0)::bigint as held_count,
    coalesce(sum(expected), 0)::double as expected_losses,
    coalesce(round(sum(expected * mod)), 0)::double as modified_expected_losses,
    coalesce(sum(premium), 0)::double as manual_premium,
    coalesce(round(sum(premium * mod), 2), 0)::double as modified_premium
from mod_bands left join by_mod on mod >= lowest and (mod <= highest or highest is null)
where exists (from by_mod)
group by band;

select unnest(['risks', 'expected losses']),
    unnest((select [sum(risk_count), sum(expected_losses)] from risks_by_mod)),
    unnest([count(*), sum(expected_losses)])
from experience_mods;
