create table catastrophe_rulings as
select catastrophe_number, treatment, coalesce("from", date '1900-01-01') as first_day,
    coalesce("to", date '2200-12-31') as last_day, reason
from catastrophes;

insert into findings by name
select distinct 'error' as severity, 'conflicting rulings' as edit,
    format('Catastrophe {} {}.', catastrophe_number,
        if(own.first_day > own.last_day, 'has a row that ends before it begins',
            'is both excluded and included on the same dates')) as message,
    'Correct the columns from and to.' as advice, 'catastrophe_rulings' as "table", $file as file
from catastrophe_rulings as own join catastrophe_rulings as other using (catastrophe_number)
where own.first_day > own.last_day
    or (own.treatment < other.treatment and own.first_day <= other.last_day and other.first_day <= own.last_day);
