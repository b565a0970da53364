-- A band is about 3% wide, so it holds at most one row of the curves.
create or replace temp macro entry_band(ratio) as floor(ln(greatest(ratio, 1e-300)) * 32)::bigint;

create table curve_rows as
select entry_ratio, entry_band(entry_ratio) as band from unnest($entry_ratios::double[]) as listed (entry_ratio);
