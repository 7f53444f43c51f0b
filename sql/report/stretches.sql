-- The stretches that a report lists, and numbers on its map.

-- name: worst
SELECT rank, pipeline_key, location, start_m, length_m, product, has_people_data, p_failure, p_ignition, expected_failures,
       expected_fires, people_exposed, deaths, deaths_per_year, earthquake_deaths_per_year, damaging_earthquakes_per_year,
       failures_per_year, fires_per_year, ST_AsBinary(geom) AS geom, count(*) OVER () AS total
FROM result.stretches(%(run_id)s, %(most)s);

-- name: most_changed
-- A rise and a fall are never one stretch. What the map calls little or no change, a hundredth of the greatest, is left out.
WITH paired AS (
    SELECT pipeline_key, b.segment_id, start_m, length_m, b.geom, {before} AS before, {after} AS after, {after} - {before} AS change
    FROM {table} a JOIN {table} b USING (pipeline_key, start_m, length_m)
    WHERE a.run_id = %(a)s AND b.run_id = %(b)s AND a.geom = b.geom
), placed AS MATERIALIZED (
    SELECT *, row_number() OVER along AS place,
           CASE WHEN abs(change) > greatest(max(abs(change)) OVER () / 100, before * 1e-9) THEN abs(change) ELSE 0 END AS amount,
           (pipeline_key, sign(change)) = (lag(pipeline_key) OVER along, lag(sign(change)) OVER along)
           AND ST_DWithin(ST_StartPoint(geom), lag(ST_EndPoint(geom)) OVER along, 1e-9) AS continues
    FROM paired WINDOW along AS (ORDER BY segment_id)
), chosen AS (
    SELECT row_number() OVER (ORDER BY amount DESC, first_place) AS rank, first_place, last_place
    FROM (SELECT array_agg(amount ORDER BY place) AS amounts, array_agg(length_m ORDER BY place) AS lengths_m,
                 array_agg(continues IS TRUE ORDER BY place) AS continues FROM placed) AS arrays,
         result.grow_stretches(amounts, lengths_m, continues)
    ORDER BY 1 LIMIT %(most)s
)
SELECT rank, min(pipeline_key) AS pipeline_key, min(start_m) AS start_m, sum(length_m) AS length_m, sum(before) AS before,
       sum(after) AS after, inventory.street_location(%(city)s, ST_MakeLine(geom ORDER BY place)) AS location,
       ST_AsBinary(ST_MakeLine(geom ORDER BY place)) AS geom, count(*) OVER () AS total
FROM chosen, generate_series(first_place, last_place) AS member (place) JOIN placed USING (place) GROUP BY rank ORDER BY rank;

-- name: gas_km_without_people_data
SELECT sum(length_m) / 1000 FROM result.gas_segment WHERE run_id = %(run_id)s AND NOT has_people_data;
