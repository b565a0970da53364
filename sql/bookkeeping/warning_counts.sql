select "table", count(*) as warnings from findings where severity = 'warning' group by all
