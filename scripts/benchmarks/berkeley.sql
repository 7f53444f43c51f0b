-- A run's means over its iterations, with their standard errors. Both versions keep all 10,000 iterations.
SELECT measure, avg(value), stddev(value) / sqrt(count(*))
FROM result.iteration i
LEFT JOIN result.iteration_zone z ON (z.run_id, z.iteration, z.zone) = (i.run_id, i.iteration, 'lethal_100'),
LATERAL (VALUES (1, 'failures', (leaks + breaks)::float8), (2, 'fires', ignitions), (3, 'people', coalesce(z.people, 0)))
    AS measured (place, measure, value)
WHERE i.run_id = %(run_id)s
GROUP BY place, measure ORDER BY place;
