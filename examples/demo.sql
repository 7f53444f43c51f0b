-- Which stretch do we replace first?
SELECT pipeline_key, round(start_m) AS from_m,
       round(people_exposed::numeric, 2) AS people,
       round(deaths::numeric, 3) AS deaths
FROM latest.segment WHERE study = 'kermanshah'
ORDER BY people_exposed DESC LIMIT 10;

-- How far do the default models differ from the published method, in the same earthquake?
SELECT measure, round(mean_a::numeric, 2) AS published, round(mean_b::numeric, 2) AS observed
FROM result.compare('kermanshah-fault', 'kermanshah') WHERE zone IS NULL;

-- How many people live in buildings with over a 1 in 1,000 chance of being in lethal heat?
SELECT count(*) AS buildings, round(sum(people)) AS people
FROM latest.building_exposure
WHERE study = 'kermanshah' AND zone = 'lethal_1' AND probability > 0.001;

-- The worst iteration, and the footprint of its fires.
SELECT max_iteration, round(max) AS people,
       round(ST_Area(result.footprint(run_id, max_iteration, zone)::geography)) AS area_m2
FROM latest.summary WHERE study = 'kermanshah' AND measure = 'people' AND zone = 'heat_12kw';

-- Which facilities will be out of service longest?
SELECT name, damage_class, round(days_out) AS days
FROM latest.facility WHERE study = 'neyshabur' AND days_out IS NOT NULL
ORDER BY days_out DESC LIMIT 5;

-- How many people live inside each risk contour?
SELECT level_per_year, risk_class, round(people) AS people, buildings
FROM latest.risk_contour WHERE study = 'bushehr' ORDER BY level_per_year DESC;

-- Which sources bring the deaths of an average year?
SELECT source_name, round(share::numeric, 2) AS share
FROM latest.source_share WHERE study = 'faultside' AND measure = 'deaths' ORDER BY share DESC;
