select severity, edit, message, advice, "table", carrier, file, "row", "column", value, round(dollars, 2) as dollars,
    cause, accepted
from listed_findings
order by place
