-- The loss of service, for the report's tables, curves and maps.

-- name: networks
SELECT network, method, iterations, pieces, pieces_without_source, shares_of, people_from, people, people_never_served,
       people_beyond_reach, solves, solves_unbalanced, lowest.mean AS lowest_share, lowest.day AS lowest_day,
       (SELECT CASE WHEN count(*) = n.iterations OR count(*) >= 1000 THEN avg((days_to_90 > 0)::int)::float8 END
        FROM result.iteration_service i JOIN result.run USING (run_id)
        WHERE (i.run_id, i.network) = (n.run_id, n.network) AND iteration <= kept_iterations) AS p_below_90
FROM result.service_network n LEFT JOIN LATERAL (
    SELECT mean, day FROM result.restoration r WHERE (r.run_id, r.network) = (n.run_id, n.network) ORDER BY mean, day LIMIT 1
) AS lowest ON true
WHERE run_id = %(run_id)s ORDER BY array_position(ARRAY['water', 'gas', 'power'], network);

-- name: restoration
SELECT day, mean, p05, p95 FROM result.restoration WHERE run_id = %(run_id)s AND network = %(network)s ORDER BY day;

-- name: nodes
-- The sources, and then the nodes where most are without. One that is never served counts as always out.
SELECT node_key, is_source, CASE WHEN is_source THEN 'yes' END AS source, CASE WHEN %(has_people)s THEN people END AS people,
       demand_lps, p_outage, days_out, CASE WHEN p_outage IS NULL THEN 'never, even before an earthquake' END AS served,
       ST_AsBinary(geom) AS geom, count(*) OVER () AS total
FROM result.node_service n WHERE run_id = %(run_id)s AND network = %(network)s
ORDER BY is_source DESC, coalesce(n.people, 1) * coalesce(p_outage, 1) DESC, n.people DESC, row_no LIMIT %(most)s;

-- name: chances
-- Looked up in Python, and not joined to the lines: before a new run's rows are analysed, a join may pair each with all.
SELECT node_key, p_outage FROM result.node_service WHERE run_id = %(run_id)s AND network = %(network)s;

-- name: lines
SELECT from_node_key, to_node_key, ST_AsBinary(ST_Simplify(geom, 0.00002, true)) AS geom
FROM result.network_edge WHERE run_id = %(run_id)s AND network = %(network)s AND ST_Dimension(geom) = 1 ORDER BY row_no;

-- name: changed_nodes
-- Only nodes that both runs have in one place, and serve before the earthquake, can be compared.
SELECT node_key, max(people) FILTER (WHERE run_id = %(b)s) AS people, max(p_outage) FILTER (WHERE run_id = %(a)s) AS value_before,
       max(p_outage) FILTER (WHERE run_id = %(b)s) AS value_after, ST_AsBinary(geom) AS geom, count(*) OVER () AS total
FROM result.node_service WHERE run_id IN (%(a)s, %(b)s) AND network = %(network)s
GROUP BY node_key, geom HAVING count(p_outage) = 2 ORDER BY max(p_outage) - min(p_outage) DESC, node_key LIMIT %(most)s;
