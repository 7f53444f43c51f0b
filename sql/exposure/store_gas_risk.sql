-- Joins what NumPy worked out to the geometry, and stores it.

-- name: create_point
CREATE TEMP TABLE point (point_id integer, risk float8, earthquake float8, everyday float8, lon float8, lat float8) ON COMMIT DROP;

-- name: individual_risk
INSERT INTO result.individual_risk (run_id, point_id, risk_per_year, earthquake_risk_per_year, everyday_risk_per_year, risk_class, geom)
SELECT %(run_id)s, point_id, risk, earthquake, everyday, result.risk_class(risk, %(acceptable)s, %(intolerable)s),
       ST_Point(lon, lat, 4326)
FROM pg_temp.point;

-- name: create_receptor_risk
CREATE TEMP TABLE receptor_risk (receptor_no integer, risk float8, earthquake float8, everyday float8) ON COMMIT DROP;

-- name: building_risk
INSERT INTO result.building_risk (run_id, building_key, risk_per_year, earthquake_risk_per_year, everyday_risk_per_year,
                                  risk_class, use, people, row_no, geom)
SELECT %(run_id)s, key, risk, earthquake, everyday, result.risk_class(risk, %(acceptable)s, %(intolerable)s), use, people,
       row_number() OVER (ORDER BY receptor_no), geom
FROM pg_temp.receptor JOIN pg_temp.receptor_risk USING (receptor_no) WHERE is_building;

-- name: create_gas_segments
CREATE TEMP TABLE gas_segment_result ON COMMIT DROP AS
SELECT segment_id, pinholes_per_year, holes_per_year, ruptures_per_year, deaths_per_year, share, has_people_data
FROM result.gas_segment WITH NO DATA;
CREATE TEMP TABLE stretch (pipeline_key text, start_m float8, length_m float8, deaths_per_year float8) ON COMMIT DROP;

-- name: gas_segments
INSERT INTO result.gas_segment (run_id, pipeline_key, start_m, length_m, geom,
                                segment_id, pinholes_per_year, holes_per_year, ruptures_per_year, deaths_per_year, share, has_people_data)
SELECT %(run_id)s, pipeline_key, start_m, length_m, geom, r.*
FROM pg_temp.segment JOIN pg_temp.gas_segment_result r USING (segment_id) ORDER BY segment_id;

INSERT INTO result.worst_kilometre (run_id, pipeline_key, start_m, length_m, deaths_per_year, row_no, geom)
SELECT %(run_id)s, w.*, row_number() OVER (ORDER BY w.deaths_per_year DESC, w.pipeline_key COLLATE "C"),
       ST_Multi(ST_LineMerge(ST_Collect(ST_LineSubstring(
           s.geom, greatest((w.start_m - s.start_m) / s.length_m, 0),
           least((w.start_m + w.length_m - s.start_m) / s.length_m, 1)) ORDER BY s.segment_id)))
FROM pg_temp.stretch w
JOIN pg_temp.segment s ON s.pipeline_key = w.pipeline_key
 AND s.start_m + s.length_m > w.start_m + 1e-6 AND s.start_m < w.start_m + w.length_m - 1e-6
GROUP BY w.pipeline_key, w.start_m, w.length_m, w.deaths_per_year;

-- name: create_contour_part
DROP TABLE IF EXISTS pg_temp.contour_part, pg_temp.contour, pg_temp.contour_piece, pg_temp.measured_contour;
CREATE TEMP TABLE contour_part (level float8, geom geometry) ON COMMIT DROP;

-- name: measure_contours
CREATE TEMP TABLE contour ON COMMIT DROP AS
SELECT level, ST_Multi(ST_CollectionExtract(ST_MakeValid(ST_Transform(
           ST_SetSRID(ST_Union(ST_CollectionExtract(ST_MakeValid(geom), 3)), %(srid)s), 4326)), 3)) AS geom
FROM pg_temp.contour_part GROUP BY level;
CREATE TEMP TABLE contour_piece ON COMMIT DROP AS SELECT level, ST_Subdivide(geom, 128) AS geom FROM pg_temp.contour;
CREATE INDEX ON pg_temp.contour_piece USING gist (geom);
ANALYZE pg_temp.contour_piece;

CREATE TEMP TABLE measured_contour ON COMMIT DROP AS
WITH inside AS (
    SELECT level, sum(people::numeric) AS people, count(*) FILTER (WHERE is_building) AS buildings
    FROM (SELECT DISTINCT level, r.* FROM pg_temp.contour_piece c, LATERAL (
              SELECT receptor_no, people, is_building FROM pg_temp.receptor WHERE ST_Intersects(c.geom, point) OFFSET 0) AS r
    ) AS receptors GROUP BY level
), on_land AS (
    SELECT level, sum((people_per_m2 * ST_Area(ST_Intersection(c.geom, l.geom)))::numeric) AS people
    FROM (SELECT level, ST_MakeValid(ST_Transform(geom, %(srid)s)) AS geom FROM pg_temp.contour_piece OFFSET 0) AS c
    JOIN pg_temp.land_on_grid l ON ST_Intersects(c.geom, l.geom) GROUP BY level
)
-- The class is that of the land inside, which lies just above the level.
SELECT level, result.risk_class(level * 1.000001, %(acceptable)s, %(intolerable)s), ST_Area(geom::geography) AS area_m2,
       coalesce(inside.people, 0) + coalesce(on_land.people, 0) AS people, coalesce(buildings, 0) AS buildings,
       row_number() OVER (ORDER BY level DESC) AS row_no, geom
FROM pg_temp.contour LEFT JOIN inside USING (level) LEFT JOIN on_land USING (level)
WHERE NOT ST_IsEmpty(geom);

-- name: cause_contours
INSERT INTO result.cause_contour (run_id, cause, level_per_year, risk_class, area_m2, people, buildings, row_no, geom)
SELECT %(run_id)s, %(cause)s, level, risk_class, area_m2, people, buildings,
       row_no + (SELECT count(*) FROM result.cause_contour WHERE run_id = %(run_id)s), geom
FROM pg_temp.measured_contour;

-- name: contours
-- `unreached` is what the earthquakes' columns hold at a level that they do not reach alone.
INSERT INTO result.risk_contour (run_id, level_per_year, risk_class, area_m2, people, buildings, row_no, geom,
                                 earthquake_area_m2, earthquake_people, earthquake_buildings)
SELECT %(run_id)s, c.level, c.risk_class, c.area_m2, c.people, c.buildings, c.row_no, c.geom,
       coalesce(e.area_m2, %(unreached)s), coalesce(e.people, %(unreached)s), coalesce(e.buildings, %(unreached)s)
FROM pg_temp.measured_contour c
LEFT JOIN result.cause_contour e ON (e.run_id, e.cause, e.level_per_year) = (%(run_id)s, 'earthquake', c.level);

INSERT INTO result.contour_land_use (run_id, level_per_year, use, area_m2, parcels, row_no)
SELECT %(run_id)s, level, use, sum(area_m2::numeric), count(DISTINCT fid), row_number() OVER (ORDER BY level DESC, use COLLATE "C")
FROM (
    SELECT level, l.fid, l.use, result.area_m2(ST_Intersection(c.geom, l.geom)) AS area_m2
    FROM pg_temp.contour_piece c, LATERAL (
        SELECT fid, use, result.valid(geom) AS geom FROM inventory.land_use WHERE city = %(city)s AND geom && c.geom OFFSET 0) AS l
    OFFSET 0
) AS shared
WHERE area_m2 > 0 GROUP BY level, use;
