-- Works out each policy's standard premium.

-- A code stands while its R records outnumber its P records. It keeps the place of its newest record.
-- The records' order is given as one number, as DuckDB compares pairs far more slowly.
create or replace temp table standing_codes as
select policy, class_code, is_class, is_counted,
    arg_max(columns(['unit', 'source_row', 'exposure_act']), sequence * 1_000_000_000_000 + source_row),
    sum(payroll)::bigint as payroll, sum(premium)::bigint as premium, greatest(sum(weight), 0) as weight
from exposure_changes anti join (from old_policies where lacks_first_report) using (policy)
group by policy, class_code, is_class, is_counted, is_federal
having sum(sign) > 0 and least(sum(exposure_changes.payroll), sum(exposure_changes.premium)) >= 0;

-- It is that of the newest total that gives one. It should be gross of a large deductible's credit, but may be net.
create or replace temp table premiums as
with totals as (
    select policy, arg_max(columns(['unit', 'premium', 'total_row']), sequence)
    from stated anti join (from old_policies where lacks_first_report) using (policy)
    where states_premium and premium is not null
    group by policy
), sums as (
    select policy, count(*) filter (is_class) as classes, sum(weight) filter (is_class) as all_weight,
        sum(if(not is_class and class_code in (select code from deductible_credit_codes), premium, 0))::bigint as credit
    from standing_codes
    group by all
)
select *, all_weight // 1000 as modified,
    credit > 0 and abs(premium + credit - modified) < abs(premium - modified) as looks_net,
    -- The credit is added back if that comes within 2% of it, with a dollar of rounding for each class.
    looks_net and (abs(premium + credit - modified) <= credit // 50 + classes or credit > premium) as is_net,
    coalesce(premium, 0) + if(is_net, credit, 0) as standard_premium
from totals full join sums using (policy);

insert into unit_faults by name
select unit, total_row as "row", 'premium' as "column", premium as value, unnest(remark)
from (
    select *, case
        when is_net then {
            severity: 'note', edit: 'premium net of the deductible credit', dollars: credit, advice: '',
            message: 'The standard premium is net of the large deductible credit, which is added back to make it gross.'
        }
        when looks_net then {
            severity: 'warning', edit: 'premium may be net of the deductible credit', dollars: credit,
            advice: 'It is taken as gross. Ask the carrier.',
            message: format('The standard premium may be net of the large deductible credit: the classes come to '
                || '{:,} after modification, and the credit to {:,}.', modified, credit)
        }
        when premium > 0 and coalesce(classes, 0) = 0 then {
            severity: 'warning', edit: 'premium with no class', dollars: premium,
            advice: 'It is left out. Ask the carrier.',
            message: 'The unit has standard premium, and no class to spread it over.'
        }
        when premium = 0 and modified > 0 then {
            severity: 'warning', edit: 'no standard premium', dollars: modified,
            advice: 'It is taken as $0. Ask the carrier.',
            message: format('The standard premium is zero, and the classes come to {:,} after modification.', modified)
        }
    end as remark
    from premiums
)
where remark is not null;
