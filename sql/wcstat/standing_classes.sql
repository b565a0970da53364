-- The classes of each policy whose exposures don't stand as they landed.
create or replace temp table restated_policies as
select policy, max(sequence) filter (exposure_records > 0) as last, arg_max(risk_id_key, sequence) as risk_id_key
from units
where status = 'stands' and policy not in (select policy from old_policies where lacks_first_report)
group by all
having bool_or(if(sequence = 100, not is_spread, exposure_records > 0 or premium > 0))
    or arg_max(units.risk_id_key, sequence) is distinct from max(units.risk_id_key) filter (sequence = 100);

-- A P record withdraws what was reported, and an R record states it anew. A class keeps its newest record's place.
create or replace temp table standing_codes as
select policy, class_code, is_class,
    arg_max(columns(['part', 'source_row']), (sequence::bigint << 40) + source_row),
    sum(sign * true_payroll)::bigint as payroll, sum(sign * premium)::bigint as premium,
    sum(sign * weight)::bigint as weight
from exposure_changes semi join restated_policies using (policy)
group by policy, class_code, is_class
having sum(sign) > 0 and least(sum(sign * true_payroll), sum(sign * premium)) >= 0;

-- Standard premium is gross of a large deductible's credit, but a carrier's total may be net of it.
create or replace temp table premiums as
with totals as (
    select policy, arg_max(columns(['unit', 'premium', 'total_row']), sequence)
    from stated semi join restated_policies using (policy)
    where states_premium and premium is not null
    group by policy
), sums as (
    select policy, count_if(is_class) as classes,
        (sum(greatest(weight, 0)) filter (is_class) // 1000)::bigint as modified,
        sum(premium) filter (not is_class and class_code in (select code from deductible_credit_codes))::bigint
            as credits
    from standing_codes
    group by all
)
select *, coalesce(credits, 0) as credit,
    credit > 0 and abs(premium + credit - modified) < abs(premium - modified) as looks_net,
    looks_net and (abs(premium + credit - modified) <= credit // 50 + classes or credit > premium) as is_net,
    coalesce(premium, 0) + if(is_net, credit, 0) as total
from restated_policies left join totals using (policy) left join sums using (policy);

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

create or replace temp table standing_classes as
select row_number() over () as class, policy, class_code, part, source_row, payroll, standing_codes.premium,
    greatest(weight, 0) as weight, total, credit, last, risk_id_key
from standing_codes join premiums using (policy)
where is_class;

create or replace temp table shares (class bigint, share bigint, is_largest boolean);

select count(*) as classes from standing_classes;
