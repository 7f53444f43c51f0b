-- What a city has, and lacks, for its first study.

-- name: centre
-- The place on its pipes and facilities that is nearest to the middle of its buildings, since pipelines may run far out.
-- Without buildings, the middle is that of the pipes and facilities themselves. No row if it has neither of those.
WITH asset AS (
    SELECT geom, key FROM inventory.pipeline WHERE city = %(city)s
    UNION ALL
    SELECT geom, key FROM inventory.facility WHERE city = %(city)s
), middle AS MATERIALIZED (
    SELECT ST_Centroid(coalesce(
        (SELECT ST_Collect(ST_PointOnSurface(ST_Envelope(geom))) FROM inventory.building WHERE city = %(city)s),
        (SELECT ST_Collect(ST_PointOnSurface(ST_Envelope(geom))) FROM asset))::geography) AS place
)
SELECT ST_X(nearest) AS lon, ST_Y(nearest) AS lat
FROM asset, middle, ST_ClosestPoint(geom, place::geometry) AS nearest
ORDER BY ST_Distance(nearest::geography, place, false), key COLLATE "C" LIMIT 1;

-- name: pipes
-- The length of each kind of pipe, by what is known of it.
SELECT coalesce(p.product, %(default_product)s) AS product, coalesce(what.flammable, false) AS flammable, f.phase,
       p.product IS NULL AS lacks_product, p.material IS NULL AS lacks_material, p.diameter_mm IS NULL AS lacks_diameter,
       p.pressure_kpa IS NULL AS lacks_pressure, p.flow_m3h IS NULL AS lacks_flow, p.h2s_ppm IS NULL AS lacks_h2s,
       sum(coalesce(p.model_length_m, ST_Length(p.geom::geography))) / 1000 AS km
FROM inventory.pipeline p
LEFT JOIN model.product what ON what.product = coalesce(p.product, %(default_product)s)
LEFT JOIN model.fuel f ON f.product = what.product
WHERE p.city = %(city)s GROUP BY 1, 2, 3, 4, 5, 6, 7, 8, 9;

-- name: facilities
SELECT nullif(trim(class), '') AS class, count(*) AS facilities, count(*) - count(anchored) AS lack_anchorage
FROM inventory.facility WHERE city = %(city)s GROUP BY 1 ORDER BY 1;

-- name: shakemaps
-- `share` is that of the pipelines and facilities which lie wholly or mostly on the map.
WITH asset AS MATERIALIZED (
    SELECT geom, ST_LineInterpolatePoint(ST_GeometryN(ST_Multi(geom), 1), 0.5) AS middle FROM inventory.pipeline WHERE city = %(city)s
    UNION ALL
    SELECT ST_PointOnSurface(geom), ST_PointOnSurface(geom) FROM inventory.facility WHERE city = %(city)s AND %(with_facilities)s
)
SELECT m.name, m.magnitude, covered.share, covered.covers_all
FROM inventory.shakemap m,
     LATERAL (SELECT avg(ST_Intersects(m.geom, a.middle)::int)::float8 AS share, bool_and(ST_Covers(m.geom, a.geom)) AS covers_all
              FROM asset a) AS covered
WHERE m.city = %(city)s ORDER BY covered.share DESC, m.magnitude DESC NULLS LAST, m.name COLLATE "C";

-- name: faults
-- A listed magnitude counts if it ever comes.
SELECT key, name, dip_deg, rake_deg, top_km, bottom_km, max_magnitude,
       (SELECT max(magnitude) FROM unnest(listed_magnitudes, listed_rates_per_year) AS listed (magnitude, rate) WHERE rate > 0) AS listed_magnitude,
       coalesce(a IS NULL AND listed_rates_per_year IS NULL AND coalesce(characteristic_rate_per_year, slip_mm_per_year) = 0, false) AS is_still,
       ST_Length(trace::geography) / 1000 AS length_km, ST_IsClosed(trace) AS is_closed,
       ST_Distance(trace::geography, ST_Point(%(lon)s, %(lat)s, 4326)::geography) / 1000 AS distance_km
FROM inventory.fault, ST_Simplify(geom, 0.0005, true) AS trace  -- as a run reads it
WHERE city = %(city)s ORDER BY key COLLATE "C";

-- name: rated_sources
-- How many faults and source areas have a rate above 0, within so many km.
SELECT count(*)
FROM (SELECT geom, a, listed_rates_per_year, coalesce(characteristic_rate_per_year, slip_mm_per_year) AS pace
      FROM inventory.fault WHERE city = %(city)s
      UNION ALL
      SELECT geom, a, listed_rates_per_year, characteristic_rate_per_year FROM inventory.source_area WHERE city = %(city)s) AS source,
     ST_Point(%(lon)s, %(lat)s, 4326) AS centre
WHERE (a IS NOT NULL OR 0 < ANY (listed_rates_per_year) OR pace > 0)
  AND (ST_Intersects(geom, centre) OR ST_DWithin(ST_Points(ST_Segmentize(geom, 0.1))::geography, centre::geography, 1000 * %(reach_km)s));

-- name: rupture_lengths
SELECT mechanism, a, b FROM model.rupture_size WHERE quantity = 'subsurface_length';

-- name: bssa2014
SELECT * FROM model.bssa2014;

-- name: stored_studies
SELECT study, city FROM result.study;
