-- Only a later total that gives the premium makes up for a blank one.
insert into unit_faults by name
select unit, 'unreadable value' as edit, 'The unit''s standard premium is blank.' as message,
    'Ask the carrier for it, or for a correction of the total.' as advice, total_row as "row",
    'premium' as "column", '' as value, dollars
from stated
where states_premium and policy in (select policy from stated where premium is null and exposure_records > 0)
qualify premium is null and exposure_records > 0
    and sequence > coalesce(max(sequence) filter (premium is not null) over (partition by policy), 0)
