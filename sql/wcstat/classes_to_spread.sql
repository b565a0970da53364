select class, policy, class_code::bigint as class_code, weight, total
from standing_classes
where policy % $slices = $slice
order by policy
