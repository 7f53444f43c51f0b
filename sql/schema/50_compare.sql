-- Each iteration's outputs in one shape, and the differences between two runs.

-- The summary's measures are looked up in an array: before a new run's rows are analysed, a join would read them anew for each value.
CREATE OR REPLACE FUNCTION result.outputs(run_id bigint)
RETURNS TABLE (iteration integer, measure text, zone text, value float8)
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT i.iteration, o.measure, NULL, o.value
    FROM result.iteration i, LATERAL (VALUES ('leaks', i.leaks::float8), ('breaks', i.breaks), ('ignitions', i.ignitions),
                                             ('deaths', i.deaths), ('building_fires', i.building_fires)) AS o (measure, value)
    WHERE i.run_id = $1 AND o.value IS NOT NULL
    UNION ALL
    SELECT z.iteration, o.measure, z.zone, o.value
    FROM result.iteration_zone z, LATERAL (VALUES ('area_m2', z.area_m2), ('people', z.people), ('buildings', z.buildings)) AS o (measure, value)
    WHERE z.run_id = $1
    UNION ALL
    SELECT n.iteration, n.network || o.ending, NULL, o.value
    FROM result.iteration_network n, LATERAL (VALUES
        ('_repairs', n.repairs::float8), ('_repair_cost', n.repair_cost),
        ('_facilities_damaged', n.facilities_slight + n.facilities_moderate + n.facilities_extensive + n.facilities_complete),
        ('_facilities_extensive_or_worse', n.facilities_extensive + n.facilities_complete)) AS o (ending, value)
    WHERE n.run_id = $1 AND n.network || o.ending
          = ANY (ARRAY(SELECT regexp_replace(s.measure, '_per_year$', '') FROM result.summary s WHERE s.run_id = $1))
    UNION ALL
    SELECT v.iteration, format(o.pattern, v.network), NULL, o.value
    FROM result.iteration_service v, LATERAL (VALUES
        ('%s_served', v.served), ('%s_served_isolated', v.served_isolated), ('%s_served_hazus', v.served_hazus),
        ('people_without_%s', v.people_without), ('%s_days_to_90', v.days_to_90), ('%s_days_lost', v.days_lost),
        ('person_days_without_%s', v.person_days)) AS o (pattern, value)
    WHERE v.run_id = $1 AND format(o.pattern, v.network)
          = ANY (ARRAY(SELECT regexp_replace(s.measure, '_per_year$', '') FROM result.summary s WHERE s.run_id = $1));
$$;
COMMENT ON FUNCTION result.outputs IS 'Every output of result.summary, for each iteration that the run kept. In a yearly run they are of one event, before its weight.';

CREATE OR REPLACE FUNCTION result.terms(run_id bigint)
RETURNS TABLE (iteration integer, measure text, zone text, value float8)
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT o.* FROM result.outputs($1) o WHERE (SELECT r.analysis FROM result.run r WHERE r.run_id = $1) <> 'yearly'
    UNION ALL
    SELECT term.iteration::int, s.measure, s.zone, term.value
    FROM result.summary s JOIN result.summary_term t USING (run_id, row_no), unnest(t.terms) WITH ORDINALITY AS term (value, iteration)
    WHERE s.run_id = $1;
$$;
COMMENT ON FUNCTION result.terms IS 'The values behind each mean of result.summary: result.outputs, or a yearly run''s result.summary_term.';

CREATE OR REPLACE FUNCTION result.compare(run_a bigint, run_b bigint)
RETURNS TABLE (measure text, zone text, mean_a float8, mean_b float8, difference float8, standard_error float8,
               low float8, high float8, paired boolean)
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT SET work_mem = '64MB' SET jit = off AS $$
#variable_conflict use_column
DECLARE
    a result.run;
    b result.run;
    kept integer;
    whole boolean;
    shared integer := 0;
BEGIN
    SELECT * INTO a FROM result.run WHERE run_id = run_a AND status = 'finished';
    SELECT * INTO b FROM result.run WHERE run_id = run_b AND status = 'finished';
    IF a.run_id IS NULL OR b.run_id IS NULL OR a.analysis <> b.analysis THEN
        RAISE EXCEPTION 'runs % and % are not two finished runs of one analysis', run_a, run_b
            USING HINT = 'result.run lists them.', ERRCODE = 'invalid_parameter_value';
    END IF;
    kept := least(a.kept_iterations, b.kept_iterations);
    IF a.analysis = 'yearly' THEN
        kept := (SELECT min(terms) FROM (SELECT max(cardinality(terms)) AS terms FROM result.summary_term
                                         WHERE run_id IN (run_a, run_b) GROUP BY run_id) AS of_each);
    END IF;
    whole := a.iterations = b.iterations AND a.iterations = kept;
    -- Where only some iterations are kept, their correlation stands for all. A handful would not show it.
    IF a.seed = b.seed AND (whole OR kept >= 100) THEN
        shared := kept;
    END IF;
    RETURN QUERY
    WITH together AS (
        SELECT measure, zone, stddev(y - x) AS sd, count(y - x) AS pairs, corr(x, y) AS correlation
        FROM (
            SELECT measure, zone, min(value) FILTER (WHERE side = 1) AS x, min(value) FILTER (WHERE side = 2) AS y
            FROM (SELECT 1 AS side, * FROM result.terms(run_a) UNION ALL SELECT 2, * FROM result.terms(run_b)) AS o
            WHERE iteration <= shared GROUP BY iteration, measure, zone
        ) AS pairs GROUP BY measure, zone
    ), found AS (
        SELECT x.row_no, x.measure, x.zone, x.mean AS mean_a, y.mean AS mean_b, y.mean - x.mean AS difference,
               CASE WHEN x.standard_error IS NULL OR y.standard_error IS NULL THEN NULL
                    WHEN p.pairs = n.most THEN p.sd / sqrt(p.pairs)
                    ELSE sqrt(greatest(x.standard_error ^ 2 + y.standard_error ^ 2
                         - 2 * coalesce(p.correlation, 0) * x.standard_error * y.standard_error
                           * sqrt(n.fewest::float8 / n.most), 0)) END AS error,
               nullif(n.fewest - 1, 0)::float8 AS freedom
        FROM result.summary x
        JOIN result.summary y ON y.run_id = run_b AND y.measure = x.measure AND y.zone IS NOT DISTINCT FROM x.zone
        -- An output may rest on a sample of its run's iterations.
        CROSS JOIN LATERAL (SELECT min(size) AS fewest, max(size) AS most
                            FROM (VALUES (coalesce(x.sampled_iterations, a.iterations)),
                                         (coalesce(y.sampled_iterations, b.iterations))) AS sizes (size)) AS n
        LEFT JOIN together p ON p.measure = x.measure AND p.zone IS NOT DISTINCT FROM x.zone
        WHERE x.run_id = run_a
    )
    SELECT measure, zone, mean_a, mean_b, difference, error, difference - t * error, difference + t * error, shared > 0
    -- Student's t at 97.5 %: tabled for the fewest degrees of freedom, and then by its series in their inverse.
    FROM found, coalesce((ARRAY[12.7062, 4.30265, 3.18245, 2.77645, 2.57058])[freedom::int],
                         1.959964 + 2.372271 / freedom + 2.822499 / freedom ^ 2 + 2.555850 / freedom ^ 3) AS t
    ORDER BY row_no;
END $$;
COMMENT ON FUNCTION result.compare(bigint, bigint) IS
    'The second run''s means less the first''s, with 95 % confidence intervals; paired by iteration where the seeds agree.';

CREATE OR REPLACE FUNCTION result.compare(study_a text, study_b text)
RETURNS TABLE (measure text, zone text, mean_a float8, mean_b float8, difference float8, standard_error float8,
               low float8, high float8, paired boolean)
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    a constant bigint := (SELECT run_id FROM latest.run WHERE study = study_a);
    b constant bigint := (SELECT run_id FROM latest.run WHERE study = study_b);
BEGIN
    IF a IS NULL OR b IS NULL THEN
        RAISE EXCEPTION 'there is no finished run of the study %', quote_nullable(CASE WHEN a IS NULL THEN study_a ELSE study_b END)
            USING HINT = 'latest.run lists them.', ERRCODE = 'invalid_parameter_value';
    END IF;
    RETURN QUERY SELECT * FROM result.compare(a, b);
END $$;
COMMENT ON FUNCTION result.compare(text, text) IS 'The same, for the latest runs of two studies.';
