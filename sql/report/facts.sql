-- What a report says in words, tables and curves.

-- name: worst_facilities
SELECT * FROM result.facility WHERE run_id = %(run_id)s ORDER BY p_extensive + p_complete DESC, p_none, row_no LIMIT 10;

-- name: scope
SELECT EXISTS (SELECT FROM result.zone_size WHERE run_id = %(run_id)s) AS has_fuel,
       count(*) > 0 AS has_pipes, bool_or(has_people_data) AS has_people_data
FROM (SELECT has_people_data FROM result.segment WHERE run_id = %(run_id)s
      UNION ALL SELECT has_people_data FROM result.yearly_segment WHERE run_id = %(run_id)s) AS segments;

-- name: contents
-- What the run's pipes carry: the phase of each fuel, and 'other' for what cannot burn.
SELECT ARRAY(SELECT DISTINCT coalesce(f.phase, CASE WHEN p.flammable THEN 'liquid' ELSE 'other' END)
             FROM (SELECT product FROM result.segment WHERE run_id = %(run_id)s
                   UNION SELECT product FROM result.yearly_segment WHERE run_id = %(run_id)s) AS carried
             LEFT JOIN model.product p USING (product) LEFT JOIN model.fuel f USING (product)) AS contents,
       EXISTS (SELECT FROM result.run_input WHERE run_id = %(run_id)s AND source = 'inventory.zone_size'
               AND content IS NOT NULL) AS sizes_are_given;

-- name: size
SELECT coalesce(sum(length_m), 0) / 1000 AS km,
       coalesce(sum(length_m) FILTER (WHERE NOT has_people_data), 0) / 1000 AS km_without_people_data,
       sum(people_exposed) AS people_exposed, sum(deaths) AS deaths, sum(expected_fires) AS expected_fires,
       sum(expected_leaks + expected_breaks) AS expected_failures, sum(crossing_failures) AS crossing_failures,
       (SELECT sum(deaths) FROM result.crossing WHERE run_id = %(run_id)s) AS crossing_deaths,
       (SELECT coalesce(jsonb_object_agg(network, number), '{}') FROM (
            SELECT network, count(*) AS number FROM result.facility WHERE run_id = %(run_id)s GROUP BY 1) AS n) AS facilities,
       ARRAY(SELECT class FROM result.facility WHERE run_id = %(run_id)s GROUP BY 1 ORDER BY count(*) DESC, 1) AS classes,
       ARRAY(SELECT DISTINCT fragility FROM result.segment WHERE run_id = %(run_id)s AND fragility IS NOT NULL ORDER BY 1) AS curves
FROM result.segment WHERE run_id = %(run_id)s;

-- name: yearly_size
SELECT coalesce(sum(length_m), 0) / 1000 AS km,
       coalesce(sum(length_m) FILTER (WHERE NOT has_people_data), 0) / 1000 AS km_without_people_data,
       sum(ground_failures_per_year) AS ground_failures_per_year, sum(crossing_failures_per_year) AS crossing_failures_per_year,
       (SELECT sum(deaths_per_year) FROM result.crossing WHERE run_id = %(run_id)s) AS crossing_deaths_per_year,
       (SELECT coalesce(jsonb_object_agg(network, number), '{}') FROM (
            SELECT network, count(*) AS number FROM result.yearly_facility WHERE run_id = %(run_id)s GROUP BY 1) AS n) AS facilities,
       (SELECT jsonb_object_agg(source_layer, number) FROM (
            SELECT source_layer, count(DISTINCT source_key) AS number FROM result.source_rate
            WHERE run_id = %(run_id)s GROUP BY 1) AS n) AS sources
FROM result.yearly_segment WHERE run_id = %(run_id)s;

-- name: hazard_curve
SELECT measure, level, max(rate_per_year) FILTER (WHERE facility_key IS NULL) AS at_centre,
       min(rate_per_year) FILTER (WHERE facility_key IS NOT NULL) AS least,
       max(rate_per_year) FILTER (WHERE facility_key IS NOT NULL) AS greatest
FROM result.hazard_curve WHERE run_id = %(run_id)s AND measure = %(measure)s GROUP BY measure, level ORDER BY level;

-- name: exceedance
SELECT * FROM result.exceedance WHERE run_id = %(run_id)s ORDER BY row_no;

-- name: iterations_with_fire
SELECT count(*) FROM result.iteration WHERE run_id = %(run_id)s AND ignitions > 0;

-- name: materials
-- Only pipe that can burn says whether it has data on people.
SELECT DISTINCT material, has_people_data IS NOT NULL AS is_fuel FROM result.segment WHERE run_id = %(run_id)s;

-- name: layers
-- A layer is described only while it is as the run read it.
SELECT name AS layer, l.rows, (SELECT source FROM inventory.load_history h WHERE (h.city, h.layer) = (l.city, l.layer)
                               ORDER BY load_id DESC LIMIT 1) AS source, i.content AS checksum
FROM result.run_input i CROSS JOIN substr(i.source, 11) AS name
LEFT JOIN inventory.city_layer l ON (l.city, l.layer, to_jsonb(l.checksum)) = (%(city)s, name, i.content)
WHERE i.run_id = %(run_id)s AND i.source LIKE 'inventory.%%' AND i.content IS NOT NULL ORDER BY name;

-- name: inputs
SELECT source, selector::text, content FROM result.run_input WHERE run_id = %(run_id)s AND source <> 'result.study';

-- name: model_rows
SELECT DISTINCT entry FROM result.run_input, jsonb_array_elements(content) AS entry
WHERE run_id = %(run_id)s AND source = %(source)s ORDER BY entry;

-- name: samples
-- The iterations and their values come in no set order: to sort them here would take longer than all the rest.
SELECT measure, zone, string_agg(int4send(iteration) || float8send(value), '') FROM result.outputs(%(run_id)s)
WHERE iteration <= %(most)s GROUP BY measure, zone;

-- name: fits
SELECT * FROM result.distribution_fit WHERE run_id = %(run_id)s AND best;

-- name: rows
SELECT * FROM {table} WHERE run_id = %(run_id)s ORDER BY row_no;

-- name: threats
SELECT DISTINCT ON (hazard, level) hazard, level, reach_m, cut_off, pipeline_key FROM result.threat_zone
WHERE run_id = %(run_id)s ORDER BY hazard, level DESC, reach_m DESC, pipeline_key;

-- name: criteria
SELECT coalesce(jsonb_object_agg(name, value), '{}') FROM model.parameter WHERE starts_with(name, 'fn_');

-- name: compare
SELECT * FROM result.compare(%(a)s::bigint, %(b)s::bigint);

-- name: event
SELECT * FROM result.event WHERE run_id = %(run_id)s;

-- name: beyond_the_map
SELECT coalesce(sum(length_m), 0) / 1000 AS km, count(*) FILTER (WHERE layer = 'facility') AS facilities,
       (SELECT coalesce(sum(length_m), 0) / 1000 FROM result.segment WHERE run_id = %(run_id)s) AS assessed_km,
       (SELECT count(*) FROM result.facility WHERE run_id = %(run_id)s) AS assessed_facilities
FROM result.excluded_asset WHERE run_id = %(run_id)s;
