-- Each shipped class takes the row whose stem its id begins with.
INSERT INTO model.facility_role (id, network, role, rank, needs_power, slight_p_out, moderate_p_out, extensive_p_out, complete_p_out,
                                 slight_sd_days, moderate_sd_days, extensive_sd_days, complete_sd_days, source)
SELECT c.id, r.network, role, rank, needs_power, p_out[1], p_out[2], p_out[3], p_out[4], sd[1], sd[2], sd[3], sd[4],
       'role and power: assumed. ' || r.source
FROM (VALUES
    ('^water_treatment_plant_', 'water', 'source', 0, false, ARRAY[0, 1, 1, 1.0], ARRAY[0.3, 1.2, 31, 65], 'chances: assumed. days: CIGRA; MR4-note; Seaside'),
    ('^water_well_', 'water', 'source', 0, true, ARRAY[0, 1, 1, 1.0], ARRAY[0.2, 1.2, 7.5, 14], 'chances: assumed. days: CIGRA'),
    ('^water_pumping_plant_', 'water', 'station', 1, true, ARRAY[0, 1, 1, 1.0], ARRAY[0.3, 2.7, 10, 18], 'chances: assumed. days: CIGRA; MR4-note; Seaside'),
    ('^water_(on_ground|above_ground|buried)_[a-z]+_tank', 'water', 'tank', 0, false, ARRAY[0, 1, 1, 1.0], ARRAY[0.4, 2.7, 85, 120], 'chances: assumed. days: CIGRA; MR4-note'),
    ('^gas_compressor_station_', 'gas', 'station', 1, false, ARRAY[0, 1, 1, 1.0], ARRAY[0.3, 2.7, 10, 18], 'chances: assumed. days: CIGRA'),
    ('^power_generation_plant_', 'power', 'source', 0, false, ARRAY[0, 1, 1, 1.0], ARRAY[0.1, 3.6, 21, 30], 'chances: assumed. days: CIGRA; MR4-note'),
    ('^power_substation_low_voltage_', 'power', 'station', 1, false, ARRAY[0, 1, 1, 1.0], ARRAY[0.5, 1.5, 3.5, 15], 'chances: assumed. days: CIGRA; MR4-note'),
    ('^power_substation_medium_voltage_', 'power', 'station', 2, false, ARRAY[0, 1, 1, 1.0], ARRAY[0.5, 1.5, 3.5, 15], 'chances: assumed. days: CIGRA; MR4-note'),
    ('^power_substation_high_voltage_', 'power', 'station', 3, false, ARRAY[0, 1, 1, 1.0], ARRAY[0.5, 1.5, 3.5, 15], 'chances: assumed. days: CIGRA; MR4-note'),
    ('^power_distribution_circuit_', 'power', 'circuit', 0, false, ARRAY[0.04, 0.12, 0.5, 0.8], ARRAY[0.2, 0.5, 1.5, 3], 'chances: the shares of circuits that define the Hazus states (SimCenter). days: CIGRA; MR4-note')
) AS r (stem, network, role, rank, needs_power, p_out, sd, source)
JOIN model.facility_class c ON c.id ~ r.stem;

INSERT INTO model.repair_time (network, min_diameter_mm, leak_worker_days, break_worker_days, source) VALUES
    ('water', 0, 1, 2, 'CIGRA'),
    ('water', 508, 2.5, 5, 'CIGRA (DamageCodes: 1.5 and 3)'),
    ('gas', 0, 1, 2, 'CIGRA, which takes those of water'),
    ('gas', 508, 2.5, 5, 'CIGRA, which takes those of water');

INSERT INTO model.leak_size (name, material, square_per_m, linear, constant_m, factor, discharge_coefficient, source) VALUES
    ('rewet', 'any', -0.0038, 0.1096, 0.0196, 1.2, 1, 'REWET: cast iron, which is also its default'),
    ('rewet', 'ductile_iron', -0.0079, 0.0805, 0.0411, 1.2, 1, 'REWET'),
    ('rewet', 'steel', -0.009, 0.0808, 0.0472, 1.2, 1, 'REWET'),
    ('rewet', 'concrete', -0.0083, 0.0738, 0.0431, 1.2, 1, 'REWET');

INSERT INTO model.parameter (name, value, description, source) VALUES
    ('water_per_person_lps', 0.00876157, 'Turns a node''s demand into people, where no people are loaded.', 'WNTR: 200 US gallons a day'),
    ('serviceability_median_per_km', 0.1, 'Breaks per km of water pipe at which the Hazus index is a half.', 'pyincore'),
    ('serviceability_beta', 0.85, 'Log standard deviation of that index.', 'pyincore')
ON CONFLICT DO NOTHING;
