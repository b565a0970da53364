-- Only carriers that report both valuations. Zero is a value; a missing row is not.
create view matched_totals_records as
select measure, policy_year, earlier.age, carrier, later.source_file, later.source_row,
    earlier.amount as earlier, later.amount as later
from limited_call as earlier join limited_call as later using (carrier, measure, policy_year)
where later.age = earlier.age + 12;

create table matched_totals as
select measure, policy_year, age, count(*) as carriers,
    sum(earlier)::double as earlier, sum(later)::double as later,
    row_number() over (partition by measure, age order by policy_year desc) as recency
from matched_totals_records
group by measure, policy_year, age
order by all;

select 'amounts with a next valuation', (select sum(earlier) from matched_totals), sum(amount)
from (
    from limited_call
    qualify lead(age) over (partition by carrier, measure, policy_year order by age) = age + 12
);
