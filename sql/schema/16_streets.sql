-- Says where something is, by the names of the city's streets.

CREATE OR REPLACE FUNCTION inventory.street_location(city text, geom geometry, reach_m float8 DEFAULT 25) RETURNS text
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT SET jit = off AS $$
DECLARE
    -- Everything is measured on a flat map in metres, which is true enough over a few kilometres.
    lat constant float8 := ST_Y(ST_Centroid(geom));
    x_m constant float8 := result.metres_per_degree_lon(lat);
    y_m constant float8 := result.metres_per_degree_lat(lat);
    flat constant geometry := ST_Scale(geom, x_m, y_m);
    search_box constant geometry := ST_Expand(geom, reach_m / x_m, reach_m / y_m);
    followed text[];  -- the streets that it runs along
    met text[];       -- the side streets within reach, in the order of the line
    crossed text[];   -- those of them that it crosses
    met_near_both_ends boolean;
    nearest text;
BEGIN
    WITH street AS MATERIALIZED (
        SELECT named.name, ST_Collect(part.geom) AS line
        FROM inventory.street s, ST_Dump(ST_Scale(s.geom, x_m, y_m)) AS part,
             LATERAL (SELECT nullif(trim(coalesce(s.name, s.attributes ->> 'name', s.attributes ->> 'NAME')), '')) AS named (name)
        WHERE s.city = street_location.city AND s.geom && search_box AND named.name IS NOT NULL
          AND ST_DWithin(part.geom, flat, reach_m)
        GROUP BY named.name
    ), step AS MATERIALIZED (
        -- The line in steps of 10 m or less. A point or an area has none.
        SELECT d.geom AS line, ST_Length(d.geom) AS length_m, sum(ST_Length(d.geom)) OVER (ORDER BY d.path) / ST_Length(flat) AS share_along
        FROM ST_DumpSegments(ST_Segmentize(ST_CollectionExtract(flat, 2), 10)) AS d WHERE ST_Length(d.geom) > 0
    ), beside AS (
        -- A step is beside a street within 30 degrees of it: its shadow there is nearly as long as itself.
        SELECT name, length_m, share_along,
               row_number() OVER (PARTITION BY share_along ORDER BY ST_Distance(street.line, step.line), name) = 1 AS is_nearest
        FROM step JOIN street ON ST_DWithin(street.line, step.line, reach_m)
        WHERE ST_Distance(ST_ClosestPoint(street.line, ST_StartPoint(step.line)),
                          ST_ClosestPoint(street.line, ST_EndPoint(step.line))) >= cosd(30) * length_m
    ), parallel AS (
        SELECT name, min(share_along) AS share_along, sum(length_m) FILTER (WHERE is_nearest) >= ST_Length(flat) / 3 AS is_followed
        FROM beside GROUP BY name HAVING sum(length_m) >= ST_Length(flat) / 3
    ), side AS (
        SELECT name, ST_Intersects(street.line, flat) AS is_crossed,
               (SELECT share_along FROM step ORDER BY ST_Distance(street.line, step.line), share_along LIMIT 1)
        FROM street WHERE name NOT IN (SELECT name FROM parallel) AND EXISTS (SELECT FROM step)
    )
    SELECT ARRAY(SELECT name FROM parallel WHERE is_followed ORDER BY share_along),
           ARRAY(SELECT name FROM side ORDER BY share_along, name),
           ARRAY(SELECT name FROM side WHERE is_crossed ORDER BY share_along, name),
           (SELECT min(share_along) < 0.25 AND max(share_along) > 0.75 FROM side),
           (SELECT name FROM street ORDER BY ST_Distance(line, flat), name LIMIT 1)
    INTO followed, met, crossed, met_near_both_ends, nearest;

    IF cardinality(followed) > 0 THEN
        RETURN 'along ' || array_to_string(followed, ' and ') || CASE
            WHEN met_near_both_ends THEN format(', from %s to %s', met[1], met[cardinality(met)])
            WHEN cardinality(met) > 0 THEN ', at ' || met[(cardinality(met) + 1) / 2]
            ELSE '' END;
    ELSIF cardinality(crossed) > 2 THEN
        RETURN format('across %s streets, from %s to %s', cardinality(crossed), crossed[1], crossed[cardinality(crossed)]);
    ELSIF cardinality(crossed) > 0 THEN
        RETURN 'across ' || array_to_string(crossed, ' and ');
    END IF;
    RETURN 'near ' || nearest;
END $$;
COMMENT ON FUNCTION inventory.street_location IS 'Where an EPSG:4326 geometry lies, in words: ''along A, from B to C'', ''across A and B'' or ''near A''. Null if no named street is within reach. A line is along a street that it follows for a third of its length.';
