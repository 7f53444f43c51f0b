-- The features of a report's map. Each query gives the most notable first, and `total`, since a map holds only so many.

-- name: segments
SELECT pipeline_key, segment_id, start_m, length_m, product, material, p_leak, p_break, p_ignition, pga_g, pgv_cms, strain,
       expected_leaks + expected_breaks AS expected_failures, expected_breaks, expected_fires,
       CASE WHEN has_people_data IS NOT FALSE THEN people_exposed END AS people_exposed,
       CASE WHEN has_people_data THEN deaths END AS deaths, CASE WHEN NOT has_people_data THEN 'no data' END AS people_nearby,
       CASE WHEN retrofitted THEN 'yes' END AS retrofitted, ST_AsBinary(geom) AS geom, count(*) OVER () AS total
FROM result.segment s WHERE run_id = %(run_id)s
ORDER BY s.people_exposed DESC, coalesce(expected_leaks + expected_breaks, p_leak + p_break) DESC, segment_id LIMIT %(most)s;

-- name: exposure
SELECT {key} AS key, min(use) AS use, {people} AS people, jsonb_object_agg(zone, probability) AS zones,
       ST_AsBinary((array_agg(geom))[1]) AS geom, count(*) OVER () AS total
FROM {table} WHERE run_id = %(run_id)s GROUP BY 1 ORDER BY max(probability) DESC, 1 LIMIT %(most)s;

-- name: facilities
SELECT facility_key, name, class, network, damage_class, p_none, p_slight, p_moderate, p_extensive, p_complete, pga_g, pgv_cms,
       repair_cost, days_out, ST_AsBinary(ST_PointOnSurface(geom)) AS geom, count(*) OVER () AS total
FROM result.facility WHERE run_id = %(run_id)s ORDER BY p_none, row_no LIMIT %(most)s;

-- name: gas_segments
SELECT pipeline_key, segment_id, start_m, length_m, ruptures_per_year, CASE WHEN NOT has_people_data THEN 'no data' END AS people_nearby,
       CASE WHEN has_people_data IS NOT FALSE THEN deaths_per_year END AS deaths_per_year,
       CASE WHEN has_people_data IS NOT FALSE THEN share END AS share, ST_AsBinary(geom) AS geom, count(*) OVER () AS total
FROM result.gas_segment s WHERE run_id = %(run_id)s ORDER BY s.deaths_per_year DESC, segment_id LIMIT %(most)s;

-- name: yearly_segments
-- Deaths are of both causes, and are split only where there are two.
SELECT s.pipeline_key, segment_id, s.start_m, s.length_m, product, material, failures_per_year, fires_per_year,
       nullif(ground_failures_per_year, 0) AS ground_failures_per_year,
       nullif(crossing_failures_per_year, 0) AS crossing_failures_per_year,
       g.pinholes_per_year + g.holes_per_year + g.ruptures_per_year AS everyday_failures_per_year,
       CASE WHEN known THEN summed END AS deaths_per_year, g.deaths_per_year AS everyday_deaths_per_year,
       CASE WHEN known AND bool_or(g.run_id IS NOT NULL) OVER () THEN s.deaths_per_year END AS earthquake_deaths_per_year,
       CASE WHEN NOT known THEN 'no data' END AS people_nearby, CASE WHEN retrofitted THEN 'yes' END AS retrofitted,
       ST_AsBinary(s.geom) AS geom, count(*) OVER () AS total
FROM result.yearly_segment s LEFT JOIN result.gas_segment g USING (run_id, segment_id),
LATERAL (SELECT s.deaths_per_year + coalesce(g.deaths_per_year, 0) AS summed) AS deaths,
LATERAL (SELECT CASE WHEN summed > 0 THEN true ELSE s.has_people_data END AS known) AS people
WHERE run_id = %(run_id)s ORDER BY summed DESC, failures_per_year DESC, segment_id LIMIT %(most)s;

-- name: yearly_facilities
SELECT facility_key, name, class, network, slight_per_year, moderate_per_year, extensive_per_year, complete_per_year,
       cost_per_year, days_out_per_year, ST_AsBinary(ST_PointOnSurface(geom)) AS geom, count(*) OVER () AS total
FROM result.yearly_facility WHERE run_id = %(run_id)s
ORDER BY extensive_per_year DESC, slight_per_year DESC, row_no LIMIT %(most)s;

-- name: crossings
-- Deaths are null where the pipe cannot burn, or no people are loaded near it.
SELECT crossing_no, c.pipeline_key, coalesce(fault_name, fault_key) AS fault, c.product, round(angle_deg) AS angle_deg, movement, assessed,
       CASE WHEN NOT assessed THEN 'not assessed' END AS status, c.pga_g, p_offset, p_failure, c.p_ignition,
       offsets_per_year, c.failures_per_year, c.fires_per_year, coalesce(s.has_people_data, y.has_people_data) AS has_people_data,
       CASE WHEN s.has_people_data THEN c.deaths END AS deaths,
       CASE WHEN y.has_people_data THEN c.deaths_per_year END AS deaths_per_year,
       ST_AsBinary(c.geom) AS geom, count(*) OVER () AS total, count(*) FILTER (WHERE NOT assessed) OVER () AS not_assessed
FROM result.crossing c LEFT JOIN result.segment s USING (run_id, segment_id) LEFT JOIN result.yearly_segment y USING (run_id, segment_id)
WHERE run_id = %(run_id)s
ORDER BY coalesce(c.deaths, c.deaths_per_year, 0) DESC, coalesce(p_failure, c.failures_per_year, 0) DESC,
         c.pga_g DESC NULLS LAST, crossing_no LIMIT %(most)s;

-- name: sources
-- The shares are looked up and not joined: before a new run's rows are analysed, a join would pair every source with all.
WITH by_key AS MATERIALIZED (
    SELECT jsonb_object_agg(source_key, of_source) AS everything
    FROM (SELECT source_key, jsonb_object_agg(measure, share) AS of_source FROM result.source_share
          WHERE run_id = %(run_id)s AND source_layer = %(layer)s GROUP BY 1) AS sources
)
SELECT key, name, shares, ST_AsBinary(ST_Simplify(geom, 0.0005, true)) AS geom, count(*) OVER () AS total
FROM (SELECT key, name, geom, (SELECT everything FROM by_key) -> key AS shares FROM {table} WHERE city = %(city)s OFFSET 0) AS s
WHERE shares IS NOT NULL
ORDER BY (SELECT max(value::float8) FROM jsonb_each(shares)) DESC, key LIMIT %(most)s;

-- name: building_risk
SELECT building_key AS key, use, people, risk_per_year, earthquake_risk_per_year, everyday_risk_per_year, risk_class,
       ST_AsBinary(geom) AS geom, count(*) OVER () AS total
FROM result.building_risk WHERE run_id = %(run_id)s ORDER BY risk_per_year DESC, row_no LIMIT %(most)s;

-- name: contours
-- Each is cut down to the band outside the next, so that colours do not mix.
SELECT level_per_year, risk_class, area_m2, people, buildings, count(*) OVER () AS total, ST_AsBinary(ST_SimplifyPreserveTopology(
           coalesce(ST_Difference(geom, lag(geom) OVER (ORDER BY level_per_year DESC)), geom), 0.00002)) AS geom
FROM {table} WHERE run_id = %(run_id)s AND {chosen} ORDER BY level_per_year DESC LIMIT %(most)s;

-- name: threat_zones
SELECT level, reach_m, count(*) OVER () AS total, ST_AsBinary(ST_SimplifyPreserveTopology(
           coalesce(ST_Difference(geom, lag(geom) OVER (ORDER BY level DESC)), geom), 0.00002)) AS geom
FROM (SELECT level, max(reach_m) AS reach_m, ST_Union(geom) AS geom FROM result.threat_zone
      WHERE run_id = %(run_id)s AND hazard = %(hazard)s GROUP BY level) AS zones
ORDER BY level DESC LIMIT %(most)s;

-- name: changed_segments
-- Only segments that the two runs cut alike can be compared.
SELECT pipeline_key, b.segment_id, b.start_m, b.length_m, {values}, ST_AsBinary(b.geom) AS geom, count(*) OVER () AS total,
       CASE WHEN NOT (a.has_people_data AND b.has_people_data) THEN 'no data' END AS people_nearby
FROM {table} a JOIN {table} b USING (pipeline_key, start_m, length_m)
WHERE a.run_id = %(a)s AND b.run_id = %(b)s AND a.geom = b.geom ORDER BY {change} DESC, b.segment_id LIMIT %(most)s;

-- name: changed_buildings
-- A building with no row in one run had no exposure there.
SELECT building_key AS key, coalesce(b.use, a.use) AS use, coalesce(a.value, 0) AS value_before, coalesce(b.value, 0) AS value_after,
       ST_AsBinary(coalesce(b.geom, a.geom)) AS geom, count(*) OVER () AS total
FROM (SELECT building_key, use, {value} AS value, geom FROM {table} WHERE run_id = %(a)s AND {chosen}) AS a
FULL JOIN (SELECT building_key, use, {value} AS value, geom FROM {table} WHERE run_id = %(b)s AND {chosen}) AS b USING (building_key)
ORDER BY abs(coalesce(b.value, 0) - coalesce(a.value, 0)) DESC, 1 LIMIT %(most)s;

-- name: changed_facilities
SELECT facility_key, b.name, b.class, a.value AS value_before, b.value AS value_after,
       ST_AsBinary(ST_PointOnSurface(b.geom)) AS geom, count(*) OVER () AS total
FROM (SELECT facility_key, {value} AS value FROM {table} WHERE run_id = %(a)s) AS a
JOIN (SELECT *, {value} AS value FROM {table} WHERE run_id = %(b)s) AS b USING (facility_key)
ORDER BY abs(b.value - a.value) DESC, 1 LIMIT %(most)s;

-- name: pipelines
SELECT ST_AsBinary(ST_Simplify(ST_LineMerge(ST_Collect(geom ORDER BY segment_id)), %(tolerance)s, true)) AS geom
FROM {table} WHERE run_id = %(run_id)s GROUP BY pipeline_key ORDER BY sum(length_m) DESC, pipeline_key LIMIT %(most)s;

-- name: loaded_pipelines
SELECT ST_AsBinary(ST_Simplify(geom, 0.00002, true)) AS geom FROM inventory.pipeline WHERE city = %(city)s
ORDER BY ST_Length(geom) DESC, key LIMIT %(most)s;

-- name: faults
SELECT name, ST_AsBinary(ST_Simplify(geom, 0.00002, true)) AS geom
FROM inventory.fault, (SELECT %(bounds)s::float8[] AS edge) AS first_view
WHERE city = %(city)s AND geom && ST_Expand(ST_MakeEnvelope(edge[1], edge[2], edge[3], edge[4], 4326), %(around)s)
ORDER BY fid LIMIT %(most)s;

-- name: streets
SELECT ST_AsBinary(ST_Simplify(geom, 0.00002, true)) AS geom FROM inventory.street WHERE city = %(city)s
ORDER BY geom <-> ST_Point(%(lon)s, %(lat)s, 4326), fid LIMIT %(most)s;

-- name: census_areas
-- The nearest, as many as have so many points between them.
SELECT ST_AsBinary(geom) AS geom
FROM (SELECT geom, sum(ST_NPoints(geom)) OVER (ORDER BY distance, fid) AS points
      FROM (SELECT fid, ST_Simplify(geom, 0.00005, true) AS geom, geom <-> ST_Point(%(lon)s, %(lat)s, 4326) AS distance
            FROM inventory.population WHERE city = %(city)s AND ST_Dimension(geom) = 2 ORDER BY distance, fid LIMIT %(most)s) AS nearest
) AS counted WHERE points <= %(most_points)s;

-- name: epicentres
SELECT ST_AsBinary(ST_ConvexHull(ST_Collect(ST_Point(lon, lat)))) FROM result.iteration WHERE run_id = %(run_id)s;

-- name: built_cells
SELECT floor(ST_XMin(box) / %(dx)s)::bigint AS x, floor(ST_YMin(box) / %(dy)s)::bigint AS y, sum(points)::bigint AS points
FROM (SELECT geom::box2d AS box, least(ST_NPoints(geom), 12) AS points FROM inventory.building WHERE city = %(city)s OFFSET 0) AS b
GROUP BY 1, 2 ORDER BY 1, 2;

-- name: buildings_in_cells
-- As one collection, which is read far faster than a row for each.
SELECT ST_AsBinary(ST_Collect(ST_Simplify(b.geom, 0.00001, true)))
FROM unnest(%(x)s::bigint[], %(y)s::bigint[]) AS cell (x, y), LATERAL (
    SELECT geom FROM inventory.building
    WHERE city = %(city)s AND geom && ST_MakeEnvelope(x * %(dx)s, y * %(dy)s, (x + 1) * %(dx)s, (y + 1) * %(dy)s, 4326)
      AND floor(ST_XMin(geom::box2d) / %(dx)s) = x AND floor(ST_YMin(geom::box2d) / %(dy)s) = y OFFSET 0) AS b;

-- name: median_iteration
SELECT iteration FROM result.iteration_zone WHERE run_id = %(run_id)s AND zone = %(zone)s
ORDER BY abs({measure} - %(median)s), iteration LIMIT 1;

-- name: iterations
-- Those wanted, and as many of the first as there is room for. A fire's place is its segment, or minus its crossing.
SELECT iteration, wind_from_deg, weather_no, magnitude, leaks + breaks AS failures, z.people, ARRAY(
           SELECT 2 * coalesce(-crossing_no, segment_id) + (mode = 'break')::int FROM result.failure f
           WHERE (f.run_id, f.iteration) = (%(run_id)s, i.iteration) AND ignited ORDER BY 1) AS fires
FROM (SELECT *, sum(ignitions + 10) OVER (ORDER BY iteration) AS spent FROM result.iteration WHERE run_id = %(run_id)s) AS i
JOIN result.iteration_zone z USING (run_id, iteration)
WHERE z.zone = %(zone)s AND (spent <= %(room)s OR iteration = ANY (%(wanted)s)) ORDER BY iteration;

-- name: fire_sizes
SELECT segment_id, mid_lon, mid_lat, ARRAY(
           SELECT ARRAY[downwind_m, crosswind_m, offset_m] FROM result.zone_size z
           WHERE (z.run_id, z.segment_id) = (s.run_id, s.segment_id) ORDER BY row_no) AS sizes
FROM result.segment s WHERE run_id = %(run_id)s AND segment_id IN (SELECT unnest(%(ids)s::int[]))
UNION ALL
SELECT -crossing_no, ST_X(geom), ST_Y(geom), ARRAY(
           SELECT ARRAY[downwind_m, crosswind_m, offset_m] FROM result.crossing_zone_size z
           WHERE (z.run_id, z.crossing_no) = (c.run_id, c.crossing_no) ORDER BY row_no)
FROM result.crossing c WHERE run_id = %(run_id)s AND -crossing_no IN (SELECT unnest(%(ids)s::int[]));

-- name: footprint
SELECT zone, ST_AsBinary(result.footprint(%(run_id)s, %(iteration)s, zone)) AS geom, 0 AS total
FROM unnest(%(zones)s) AS zone LIMIT %(most)s;
