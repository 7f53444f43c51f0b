CREATE TABLE model.shaking_coefficient (
    model text NOT NULL,
    measure text NOT NULL,
    coefficient text NOT NULL,
    value double precision NOT NULL,
    source text NOT NULL,
    CONSTRAINT shaking_coefficient_pkey PRIMARY KEY (model, measure, coefficient),
    CONSTRAINT shaking_coefficient_measure_known CHECK (measure IN ('pga', 'pgv')),
    CONSTRAINT shaking_coefficient_value_in_range CHECK (value BETWEEN -10000 AND 10000)
);
COMMENT ON TABLE model.shaking_coefficient IS 'Coefficients of the ground-motion models that have no table of their own.';
COMMENT ON COLUMN model.shaking_coefficient.model IS 'Its name in a study.';
COMMENT ON COLUMN model.shaking_coefficient.measure IS 'pga or pgv.';
COMMENT ON COLUMN model.shaking_coefficient.coefficient IS 'Its name in the model''s equations.';
COMMENT ON COLUMN model.shaking_coefficient.value IS 'Its value.';
COMMENT ON COLUMN model.shaking_coefficient.source IS 'Where the values come from. ''assumed'' marks our own assumption.';

CREATE TABLE result.note (
    run_id integer NOT NULL,
    kind text NOT NULL,
    key text,
    topic text,
    text text NOT NULL,
    row_no integer NOT NULL,
    CONSTRAINT note_pkey PRIMARY KEY (run_id, row_no),
    CONSTRAINT note_kind_known CHECK (kind IN ('warning', 'assumption', 'information')),
    CONSTRAINT note_run_id_fkey FOREIGN KEY (run_id) REFERENCES result.run (run_id) ON DELETE CASCADE
);
COMMENT ON TABLE result.note IS 'What each run has to say beside its numbers, in the order of result.run.notes.';
COMMENT ON COLUMN result.note.run_id IS 'The run.';
COMMENT ON COLUMN result.note.kind IS 'warning: a result may be wrong or incomplete. assumption: a missing value was taken. Else information.';
COMMENT ON COLUMN result.note.key IS 'The study key that settles it; null where only other data can, or nothing needs to.';
COMMENT ON COLUMN result.note.topic IS 'A lasting name for a warning that qualifies the headline figures, such as no_people; else null.';
COMMENT ON COLUMN result.note.text IS 'The note.';
COMMENT ON COLUMN result.note.row_no IS 'Place among this table''s rows of the run, from 1.';

-- Earlier runs have only the texts, each of which one of these patterns describes. The first that fits counts, and
-- any other note is a warning. In a key, \1 stands for what the pattern's brackets hold.
WITH known (place, kind, key, pattern) AS (
    SELECT row_number() OVER (), * FROM (VALUES
        -- Users' own text may follow these, so they come first.
        ('assumption', 'pipes.fragility', '^Shaking fails '),
        ('warning', 'pipes.fragility', '^The curve ''|^Only an earthquake study reads pipes\.fragility'),
        ('warning', 'shaking.outside', '^Outside the ShakeMap '),
        ('warning', NULL, '^Rows of \w+ are alike|^zone_size names|^model\.pipeline_frequency names'),

        ('warning', 'consequence.\1', '^Zone sizes are given, not computed, so this has no effect: consequence\.(\w+)'),
        ('warning', '\1', 'has no effect: (\w+(?:\.\w+)?)'),
        ('warning', '\1', '^Only an earthquake study reads (\w+\.\w+)'),
        ('warning', '\1', ' so (\w+\.\w+) has no effect'),
        ('warning', 'wind.speed_ms', '^Zone sizes are given, not computed, so the wind'),
        ('warning', 'earthquake.lon', '^The earthquake is [\d,]+ km from'),
        ('warning', 'earthquake.fault', '^The earthquake is a point'),
        ('warning', 'earthquake.magnitude', '^Magnitude \S+ ruptures about'),
        ('warning', 'earthquake.rake_deg', ' has no term for the style of faulting'),
        ('warning', 'ground_failure.landslide_model', '^jibson2007_eq7 is used outside'),
        ('warning', 'shaking.models', ' is used outside its range:| It was fitted to Iranian|^Zare \(1999\)|^As printed'),
        ('warning', 'pipes.repair_rate', ' was derived for welded steel'),
        ('warning', 'pipes.segment_m', '^Segments are too long'),
        ('warning', 'consequence.radiant_fraction', '^The default jet fire'),
        ('warning', 'iterations', '^The precision asked .* Raise iterations'),
        ('warning', 'precision.measure', '^The precision asked .* Choose another measure'),
        ('warning', NULL, '^The population is unknown|^The repair cost of'),

        ('information', 'precision.relative_error', '^The precision asked'),
        ('information', 'shaking.models', '^The range in which'),
        ('information', 'earthquake.magnitude', '^earthquake\.magnitude replaces'),
        ('information', 'retrofit.material', '^Retrofit: .* new pipe'),
        ('information', 'retrofit.anchor', '^Retrofit: '),
        ('information', 'keep_iterations', '^The dynamic tables hold'),
        ('information', 'wind.sector_deg', '^Each wind of the rose'),
        ('information', 'gas_risk.method', '^worst_case follows'),
        ('information', 'gas_risk.levels', '^No grid point reaches'),
        ('information', NULL, '^People: |^Buildings'' own counts exceed|^No (overhead power line|street) is within'),
        ('information', NULL, '^No fire on |^The zone_size layer lacks|^model\.pipeline_frequency sets'),

        ('assumption', 'ground_failure.\1', '^No (liquefaction|landslide) layer'),
        ('assumption', 'consequence.zones', '^The zones of .* take the sizes fitted'),
        ('assumption', '\1', '\(((?:earthquake|shaking|ground_failure|facilities|pipes|wind|consequence)\.\w+)'),
        ('assumption', NULL, ' is unknown |taken (as|to) | assumed | are assumptions|^Streets at |^Lines fail '),
        ('assumption', NULL, '^No correction is made|^model\.facility_class has no row| the loaded buildings have under ')
    ) AS listed
)
INSERT INTO result.note (run_id, kind, key, text, row_no)
SELECT run_id, coalesce(fitting.kind, 'warning'), fitting.key, note.text, note.row_no
FROM result.run, unnest(notes) WITH ORDINALITY AS note (text, row_no)
LEFT JOIN LATERAL (
    SELECT kind, replace(key, '\1', coalesce((regexp_match(note.text, pattern))[1], '')) AS key
    FROM known WHERE note.text ~ pattern ORDER BY place LIMIT 1
) AS fitting ON true
WHERE note.text IS NOT NULL;

UPDATE result.note SET topic = known.topic
FROM (VALUES
    ('no_people', '^The city has no people'),
    ('no_buildings', '^No building layer: every count'),
    ('outside_census', '^[\d,.]+ (km of gas line|of [\d,.]+ km of fuel pipe) lie outside every census area'),
    ('outside_shakemap', '^Outside the ShakeMap '),
    ('long_segments', '^Segments are too long'),
    ('precision_missed', '^The precision asked of .* was NOT reached'),
    ('cloud_on_the_ground', '^Gas clouds start on the ground')
) AS known (topic, pattern)
WHERE note.text ~ known.pattern;
