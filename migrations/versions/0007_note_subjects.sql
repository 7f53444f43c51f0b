ALTER TABLE result.note
    ADD COLUMN subject TEXT;
COMMENT ON COLUMN result.note.subject IS 'What it is about: shaking, pipes, facilities, fires, people, service or other. Null in older runs.';

-- Stored warnings that change an answer get the topics that new runs give them. Their words can no longer change.
UPDATE result.note SET topic = known.topic
FROM (VALUES
    ('no_effect', 'ha(s|ve) no effect|so it takes no account of |^Retrofit: (at |under the study)| that the city lacks'),
    ('model_misfit', '^The curve .* that takes it |^The rate .* was derived for welded steel|^The earthquake is a point'),
    ('model_misfit', 'Are its lon and lat swapped|^Earthquakes above magnitude .* are points|leaks ignite only '),
    ('model_misfit', '^The earthquakes'' individual risk is too high'),
    ('people_miscounted', '^No people are counted in |^Census (areas overlap|points are added)|^The population is unknown'),
    ('people_miscounted', ' network: (no people are known|node\.people is unknown|its demand would serve)'),
    ('harm_left_out', 'with liquid fuel is left out|The H2S of .* is left out|a deadly cloud passes|people at its centroid'),
    ('harm_left_out', 'This method counts no heat|Only natural gas is known not to|^Offsets may be far too rare'),
    ('service_left_out', ' network: (no source is on|the hydraulic model leaves out|nothing feeds|it leaves off .* costs no)'),
    ('service_left_out', '^model\.facility_class has no days|^The water model is not solved|^EPANET warns of the water'),
    ('outside_shakemap', ' network: .* nodes lie outside the ShakeMap')
) AS known (topic, pattern)
WHERE note.kind = 'warning' AND note.topic IS NULL AND note.text ~ known.pattern;

UPDATE result.note SET topic = 'model_misfit'
FROM result.run
WHERE run.run_id = note.run_id AND run.analysis = 'earthquake' AND note.topic IS NULL
  AND note.text ~ 'is used outside its range: the magnitude';
