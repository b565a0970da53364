-- Those with an identifier that a spreadsheet would change, and another that it may have.
create or replace temp table fragile as
select carrier, max(strlen(identifier)) as longest, bool_or(strlen(identifier) > 15) as any_long
from (from identified where starts_with(identifier, '0') or strlen(identifier) > 15)
where starts_with(identifier, '0') or is_long(identifier)
group by all;

select distinct carrier
from identified join fragile using (carrier)
where strlen(identifier) < longest or any_long and ends_with(identifier, '0')
