-- Merges adjacent segments into stretches.
--
-- A stretch is the worst segment that is left, by its amount for each metre, and the one on either side. It grows on,
-- the worse neighbour first, while that has a tenth of the worst one's amount. It ends at the end of the pipe, at
-- another stretch, or at 1 km, the length by which the risk of pipelines is usually judged.

CREATE OR REPLACE FUNCTION result.grow_stretches(
    amounts float8[], lengths_m float8[], continues boolean[], longest_m float8 DEFAULT 1000, least_share float8 DEFAULT 0.1
) RETURNS TABLE (first_place integer, last_place integer, amount float8)
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
    -- By place: the amount for each metre. It is set to 0 once a stretch has taken the segment.
    free float8[] := ARRAY(SELECT a / m FROM unnest(amounts, lengths_m) AS segment (a, m));
    worst_first constant integer[] := ARRAY(
        SELECT place FROM unnest(free) WITH ORDINALITY AS segment (per_m, place) WHERE per_m > 0 ORDER BY per_m DESC, place);
    room_m constant float8 := longest_m * (1 + 1e-6);  -- so that rounding does not refuse the tenth segment of 100 m
    worst integer;
    place integer;
    least_per_m float8;
    length_m float8;
    behind float8;
    ahead float8;
BEGIN
    IF NOT (longest_m > 0 AND least_share BETWEEN 0 AND 1) THEN
        RAISE invalid_parameter_value USING MESSAGE = 'longest_m must be above 0, and least_share from 0 to 1';
    END IF;
    FOREACH worst IN ARRAY worst_first LOOP
        CONTINUE WHEN free[worst] = 0;
        place := worst;
        first_place := place;
        last_place := place;
        least_per_m := least_share * free[place];
        amount := 0;
        length_m := 0;
        LOOP
            free[place] := 0;
            amount := amount + amounts[place];
            length_m := length_m + lengths_m[place];
            first_place := least(first_place, place);
            last_place := greatest(last_place, place);
            behind := CASE WHEN continues[first_place] AND length_m + lengths_m[first_place - 1] <= room_m
                            AND (first_place = worst OR free[first_place - 1] >= least_per_m) THEN free[first_place - 1] ELSE 0 END;
            ahead := CASE WHEN continues[last_place + 1] AND length_m + lengths_m[last_place + 1] <= room_m
                           AND (last_place = worst OR free[last_place + 1] >= least_per_m) THEN free[last_place + 1] ELSE 0 END;
            EXIT WHEN greatest(behind, ahead) <= 0;
            place := CASE WHEN behind > ahead THEN first_place - 1 ELSE last_place + 1 END;
        END LOOP;
        RETURN NEXT;
    END LOOP;
END $$;
COMMENT ON FUNCTION result.grow_stretches IS 'The rule of result.stretches, for any amounts. The arrays hold segments in their order along the pipes; continues says whether each may join the one before it.';

-- Neighbours share their shaking, and so fail together. The sum of their chances counts an earthquake once for each
-- segment that fails in it, and the draws say how many that is on average. For rare failures, this is far steadier
-- than counting the earthquakes in which any was drawn.
CREATE OR REPLACE FUNCTION pyrisk_meta.chance_of_any(summed float8, greatest_one float8, at_once float8, cap float8)
RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN summed = greatest_one THEN summed
            WHEN at_once IS NOT NULL THEN least(greatest(summed / at_once, greatest_one), cap) END;
COMMENT ON FUNCTION pyrisk_meta.chance_of_any IS 'The chance or rate that any of some segments fails: from the sum and the greatest of their own, and how many fail at once.';

CREATE OR REPLACE FUNCTION result.stretches(
    run_id bigint, most integer DEFAULT 10, longest_m float8 DEFAULT 1000, least_share float8 DEFAULT 0.1
) RETURNS TABLE (
    rank integer, pipeline_key text, location text, start_m float8, length_m float8, first_segment_id integer,
    last_segment_id integer, product text, has_people_data boolean,
    -- Of one earthquake:
    p_failure float8, p_ignition float8, expected_failures float8, expected_fires float8, people_exposed float8, deaths float8,
    -- Of a year. The deaths are of both causes, and the rest of earthquakes alone:
    deaths_per_year float8, earthquake_deaths_per_year float8, damaging_earthquakes_per_year float8,
    failures_per_year float8, fires_per_year float8,
    geom geometry
)
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path FROM CURRENT SET jit = off
-- Before a new run's rows are analysed, the planner takes them for a few, and would pair each with all.
SET enable_nestloop = off AS $$
#variable_conflict use_column
DECLARE
    run constant result.run := (SELECT r FROM result.run r WHERE r.run_id = stretches.run_id AND r.status = 'finished');
    is_scenario constant boolean := run.analysis = 'earthquake';
BEGIN
    IF run.run_id IS NULL THEN
        RAISE EXCEPTION 'there is no finished run %', stretches.run_id
            USING HINT = 'result.run lists them.', ERRCODE = 'invalid_parameter_value';
    END IF;
    RETURN QUERY
    WITH segment AS (
        -- The three analyses in one shape, for one earthquake or for a year. In a run of 0.1.0 a segment failed once at most.
        SELECT segment_id, pipeline_key, start_m, length_m, product, has_people_data, geom, people_exposed AS harm,
               deaths, coalesce(expected_leaks + expected_breaks, p_leak + p_break) AS failures,
               coalesce(expected_fires, p_ignition) AS fires, p_leak + p_break AS any_failure, p_ignition AS any_fire
        FROM result.segment WHERE run_id = run.run_id
        UNION ALL
        SELECT segment_id, y.pipeline_key, y.start_m, y.length_m, product, y.has_people_data, y.geom,
               y.deaths_per_year + coalesce((SELECT g.deaths_per_year FROM result.gas_segment g
                                             WHERE (g.run_id, g.segment_id) = (y.run_id, y.segment_id)), 0),
               y.deaths_per_year, failures_per_year, fires_per_year, damaging_earthquakes_per_year, NULL
        FROM result.yearly_segment y WHERE run_id = run.run_id
        UNION ALL
        SELECT segment_id, pipeline_key, start_m, length_m, NULL, has_people_data, geom, deaths_per_year, NULL, NULL, NULL, NULL, NULL
        FROM result.gas_segment WHERE run_id = run.run_id AND run.analysis = 'gas_risk'
    ), judged AS (
        -- Pipe that harms no one is judged by its failures, and ranks after all that does.
        SELECT *, harm > 0 AS harms, harm = 0 AND has_people_data IS FALSE AS lacks_data,
               CASE WHEN harm > 0 THEN harm ELSE coalesce(failures, 0) END AS amount
        FROM segment
    ), placed AS MATERIALIZED (
        SELECT *, row_number() OVER along AS place,
               (pipeline_key, harms, lacks_data) = (lag(pipeline_key) OVER along, lag(harms) OVER along, lag(lacks_data) OVER along)
               AND ST_DWithin(ST_StartPoint(geom), lag(ST_EndPoint(geom)) OVER along, 1e-9) AS continues
        FROM judged WINDOW along AS (ORDER BY segment_id)
    ), arrays AS (
        SELECT array_agg(amount ORDER BY place) AS amounts, array_agg(length_m ORDER BY place) AS lengths_m,
               array_agg(continues IS TRUE ORDER BY place) AS continues
        FROM placed
    ), chosen AS (
        SELECT row_number() OVER (ORDER BY harms DESC, grown.amount DESC, first_place)::int AS rank, first_place, last_place
        FROM arrays, result.grow_stretches(amounts, lengths_m, arrays.continues, longest_m, least_share) AS grown
        JOIN placed ON place = first_place
        ORDER BY 1 LIMIT most
    ), member AS (
        SELECT rank, placed.* FROM (SELECT rank, generate_series(first_place, last_place) AS place FROM chosen) AS listed
        JOIN placed USING (place)
    ), drawn AS (
        -- A handful of kept iterations would not show how many fail at once. Those beyond them are extremes.
        SELECT rank, iteration, count(DISTINCT segment_id) AS failing, count(DISTINCT segment_id) FILTER (WHERE ignited) AS burning
        FROM result.failure JOIN member USING (segment_id)
        WHERE run_id = run.run_id AND iteration <= run.kept_iterations AND run.kept_iterations >= least(run.iterations, 100)
        GROUP BY rank, iteration
    ), at_once AS (
        SELECT rank, sum(weight * failing) / nullif(sum(weight), 0) AS failing,
               sum(weight * burning) / nullif(sum(weight) FILTER (WHERE burning > 0), 0) AS burning
        FROM drawn JOIN (SELECT iteration, coalesce(rate_per_year, 1) AS weight FROM result.iteration WHERE run_id = run.run_id) AS i
        USING (iteration) GROUP BY rank
    ), summed AS (
        SELECT rank, min(pipeline_key) AS pipeline_key, min(start_m) AS start_m, sum(length_m) AS length_m, min(product) AS product,
               min(segment_id) AS first_id, max(segment_id) AS last_id,
               bool_or(CASE WHEN harms THEN true ELSE has_people_data END) AS has_people_data,
               sum(harm) AS harm, sum(deaths) AS deaths, sum(failures) AS failures, sum(fires) AS fires,
               pyrisk_meta.chance_of_any(sum(any_failure), max(any_failure), min(failing), CASE WHEN is_scenario THEN 1 END::float8) AS any_failure,
               pyrisk_meta.chance_of_any(sum(any_fire), max(any_fire), min(burning), 1) AS any_fire,
               ST_MakeLine(geom ORDER BY place) AS geom
        FROM member LEFT JOIN at_once USING (rank) GROUP BY rank
    )
    SELECT s.rank, s.pipeline_key, inventory.street_location(run.city, s.geom), s.start_m, s.length_m, s.first_id, s.last_id,
           s.product, s.has_people_data, scenario.*, yearly.*, s.geom
    FROM summed s
    LEFT JOIN LATERAL (SELECT s.any_failure, s.any_fire, s.failures, s.fires, s.harm, s.deaths WHERE is_scenario) AS scenario ON true
    LEFT JOIN LATERAL (SELECT s.harm, s.deaths, s.any_failure, s.failures, s.fires WHERE NOT is_scenario) AS yearly ON true
    ORDER BY s.rank;
END $$;
COMMENT ON FUNCTION result.stretches IS 'A run''s worst stretches of adjacent segments, by people exposed or by deaths a year, and then by failures. Each grows from its worst segment and those beside it, up to longest_m, while the next has least_share of that one''s amount for each metre. With a null for most, it gives them all.';
