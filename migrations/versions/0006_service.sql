CREATE TABLE model.facility_role (
    id TEXT NOT NULL,
    network TEXT NOT NULL,
    role TEXT NOT NULL,
    rank INTEGER NOT NULL,
    needs_power BOOLEAN NOT NULL,
    slight_p_out DOUBLE PRECISION NOT NULL,
    moderate_p_out DOUBLE PRECISION NOT NULL,
    extensive_p_out DOUBLE PRECISION NOT NULL,
    complete_p_out DOUBLE PRECISION NOT NULL,
    slight_sd_days DOUBLE PRECISION NOT NULL,
    moderate_sd_days DOUBLE PRECISION NOT NULL,
    extensive_sd_days DOUBLE PRECISION NOT NULL,
    complete_sd_days DOUBLE PRECISION NOT NULL,
    source TEXT NOT NULL,
    CONSTRAINT facility_role_pkey PRIMARY KEY (id),
    CONSTRAINT facility_role_network_known CHECK (network IN ('water', 'gas', 'power')),
    CONSTRAINT facility_role_role_known CHECK (role IN ('source', 'tank', 'station', 'circuit')),
    CONSTRAINT facility_role_slight_p_out_in_range CHECK (slight_p_out BETWEEN 0 AND 1),
    CONSTRAINT facility_role_moderate_p_out_in_range CHECK (moderate_p_out BETWEEN 0 AND 1),
    CONSTRAINT facility_role_extensive_p_out_in_range CHECK (extensive_p_out BETWEEN 0 AND 1),
    CONSTRAINT facility_role_complete_p_out_in_range CHECK (complete_p_out BETWEEN 0 AND 1),
    CONSTRAINT facility_role_slight_sd_days_in_range CHECK (slight_sd_days BETWEEN 0 AND 10000),
    CONSTRAINT facility_role_moderate_sd_days_in_range CHECK (moderate_sd_days BETWEEN 0 AND 10000),
    CONSTRAINT facility_role_extensive_sd_days_in_range CHECK (extensive_sd_days BETWEEN 0 AND 10000),
    CONSTRAINT facility_role_complete_sd_days_in_range CHECK (complete_sd_days BETWEEN 0 AND 10000)
);
COMMENT ON TABLE model.facility_role IS 'What a class of facility does in its network. A class with no row plays no part in service.';
COMMENT ON COLUMN model.facility_role.id IS 'The class in model.fragility.';
COMMENT ON COLUMN model.facility_role.network IS 'water, gas or power.';
COMMENT ON COLUMN model.facility_role.role IS 'A source feeds the network, and a tank does for a while. Nothing passes a station that is out. A circuit that is out cuts off its own node''s people alone.';
COMMENT ON COLUMN model.facility_role.rank IS 'In a piece of network with no source, the stations of the highest rank feed it.';
COMMENT ON COLUMN model.facility_role.needs_power IS 'Whether it stops while its substation is out, unless it has a generator.';
COMMENT ON COLUMN model.facility_role.slight_p_out IS 'Chance that slight damage puts it out of service.';
COMMENT ON COLUMN model.facility_role.moderate_p_out IS 'Chance that moderate damage puts it out of service.';
COMMENT ON COLUMN model.facility_role.extensive_p_out IS 'Chance that extensive damage puts it out of service.';
COMMENT ON COLUMN model.facility_role.complete_p_out IS 'Chance that complete damage puts it out of service.';
COMMENT ON COLUMN model.facility_role.slight_sd_days IS 'Standard deviation about model.facility_class.slight_days.';
COMMENT ON COLUMN model.facility_role.moderate_sd_days IS 'Standard deviation about model.facility_class.moderate_days.';
COMMENT ON COLUMN model.facility_role.extensive_sd_days IS 'Standard deviation about model.facility_class.extensive_days.';
COMMENT ON COLUMN model.facility_role.complete_sd_days IS 'Standard deviation about model.facility_class.complete_days.';
COMMENT ON COLUMN model.facility_role.source IS 'Where the values come from. ''assumed'' marks our own assumption.';

CREATE TABLE model.repair_time (
    network TEXT NOT NULL,
    min_diameter_mm DOUBLE PRECISION NOT NULL,
    leak_worker_days DOUBLE PRECISION NOT NULL,
    break_worker_days DOUBLE PRECISION NOT NULL,
    source TEXT NOT NULL,
    CONSTRAINT repair_time_pkey PRIMARY KEY (network, min_diameter_mm),
    CONSTRAINT repair_time_network_known CHECK (network IN ('water', 'gas', 'power')),
    CONSTRAINT repair_time_min_diameter_mm_in_range CHECK (min_diameter_mm BETWEEN 0 AND 8000),
    CONSTRAINT repair_time_leak_worker_days_positive CHECK (leak_worker_days > 0 AND leak_worker_days < 'Infinity'),
    CONSTRAINT repair_time_break_worker_days_positive CHECK (break_worker_days > 0 AND break_worker_days < 'Infinity')
);
COMMENT ON TABLE model.repair_time IS 'The work of mending one failure of a pipe.';
COMMENT ON COLUMN model.repair_time.network IS 'water, gas or power.';
COMMENT ON COLUMN model.repair_time.min_diameter_mm IS 'The row serves pipe from this diameter up to the next row''s.';
COMMENT ON COLUMN model.repair_time.leak_worker_days IS 'Days that one worker would take over a leak.';
COMMENT ON COLUMN model.repair_time.break_worker_days IS 'Days that one worker would take over a break.';
COMMENT ON COLUMN model.repair_time.source IS 'Where the values come from. ''assumed'' marks our own assumption.';

CREATE TABLE model.leak_size (
    name TEXT NOT NULL,
    material TEXT NOT NULL,
    square_per_m DOUBLE PRECISION NOT NULL,
    linear DOUBLE PRECISION NOT NULL,
    constant_m DOUBLE PRECISION NOT NULL,
    factor DOUBLE PRECISION NOT NULL,
    discharge_coefficient DOUBLE PRECISION NOT NULL,
    source TEXT NOT NULL,
    CONSTRAINT leak_size_pkey PRIMARY KEY (name, material),
    CONSTRAINT leak_size_square_per_m_in_range CHECK (square_per_m BETWEEN -10 AND 10),
    CONSTRAINT leak_size_linear_in_range CHECK (linear BETWEEN -10 AND 10),
    CONSTRAINT leak_size_constant_m_in_range CHECK (constant_m BETWEEN -10 AND 10),
    CONSTRAINT leak_size_factor_positive CHECK (factor > 0 AND factor < 'Infinity'),
    CONSTRAINT leak_size_discharge_coefficient_in_range CHECK (discharge_coefficient BETWEEN 0 AND 1)
);
COMMENT ON TABLE model.leak_size IS 'The diameter of a leak''s hole, in m: factor x (square x D^2 + linear x D + constant), for a bore of D m.';
COMMENT ON COLUMN model.leak_size.name IS 'The value of a study''s service.leak_size.';
COMMENT ON COLUMN model.leak_size.material IS 'The pipe''s material; ''any'' for all that have no row.';
COMMENT ON COLUMN model.leak_size.square_per_m IS 'Multiplies the square of the bore.';
COMMENT ON COLUMN model.leak_size.linear IS 'Multiplies the bore.';
COMMENT ON COLUMN model.leak_size.constant_m IS 'Is added.';
COMMENT ON COLUMN model.leak_size.factor IS 'Multiplies the sum.';
COMMENT ON COLUMN model.leak_size.discharge_coefficient IS 'The flow through that hole, over the ideal one.';
COMMENT ON COLUMN model.leak_size.source IS 'Where the values come from. ''assumed'' marks our own assumption.';

ALTER TABLE result.summary
    ADD COLUMN sampled_iterations INTEGER;
COMMENT ON COLUMN result.summary.sampled_iterations IS 'Where only the run''s first iterations stand behind it, how many.';

CREATE TABLE result.service_network (
    run_id INTEGER NOT NULL,
    network TEXT NOT NULL,
    method TEXT NOT NULL,
    iterations INTEGER NOT NULL,
    pieces INTEGER NOT NULL,
    pieces_without_source INTEGER NOT NULL,
    shares_of TEXT NOT NULL,
    people_from TEXT,
    people DOUBLE PRECISION,
    people_never_served DOUBLE PRECISION,
    people_beyond_reach DOUBLE PRECISION,
    solves INTEGER,
    solves_retried INTEGER,
    solves_unbalanced INTEGER,
    row_no INTEGER NOT NULL,
    CONSTRAINT service_network_pkey PRIMARY KEY (run_id, network),
    CONSTRAINT service_network_network_known CHECK (network IN ('water', 'gas', 'power')),
    CONSTRAINT service_network_method_known CHECK (method IN ('hydraulics', 'connectivity')),
    CONSTRAINT service_network_run_id_fkey FOREIGN KEY(run_id) REFERENCES result.run (run_id) ON DELETE CASCADE
);
COMMENT ON TABLE result.service_network IS 'How the service of each network was computed, and for whom.';
COMMENT ON COLUMN result.service_network.run_id IS 'The run.';
COMMENT ON COLUMN result.service_network.network IS 'water, gas or power.';
COMMENT ON COLUMN result.service_network.method IS 'hydraulics; or connectivity, which is the best case.';
COMMENT ON COLUMN result.service_network.iterations IS 'The first so many of the run''s iterations stand behind its figures.';
COMMENT ON COLUMN result.service_network.pieces IS 'Parts of it that nothing joins to each other.';
COMMENT ON COLUMN result.service_network.pieces_without_source IS 'Those that nothing feeds, even before the earthquake.';
COMMENT ON COLUMN result.service_network.shares_of IS 'What its shares are shares of: demand, people, length or nodes.';
COMMENT ON COLUMN result.service_network.people_from IS 'nodes, census or demand; null if no people are known.';
COMMENT ON COLUMN result.service_network.people IS 'Those whom it serves before the earthquake.';
COMMENT ON COLUMN result.service_network.people_never_served IS 'Those at nodes that get nothing even then. No figure counts them.';
COMMENT ON COLUMN result.service_network.people_beyond_reach IS 'The city''s people who live too far from it to be counted.';
COMMENT ON COLUMN result.service_network.solves IS 'Hydraulic solves made.';
COMMENT ON COLUMN result.service_network.solves_retried IS 'Those that were made again, with looser settings.';
COMMENT ON COLUMN result.service_network.solves_unbalanced IS 'Those that EPANET still warned of. Their results are kept.';
COMMENT ON COLUMN result.service_network.row_no IS 'Place among this table''s rows of the run, from 1.';

CREATE TABLE result.network_edge (
    run_id INTEGER NOT NULL,
    network TEXT NOT NULL,
    layer TEXT NOT NULL,
    key TEXT NOT NULL,
    from_node_key TEXT NOT NULL,
    to_node_key TEXT NOT NULL,
    piece_no INTEGER NOT NULL,
    has_source BOOLEAN NOT NULL,
    row_no INTEGER NOT NULL,
    geom geometry(GEOMETRY,4326) NOT NULL,
    CONSTRAINT network_edge_pkey PRIMARY KEY (run_id, row_no),
    CONSTRAINT network_edge_network_known CHECK (network IN ('water', 'gas', 'power'))
);
CREATE INDEX network_edge_geom_idx ON result.network_edge USING gist (geom);
COMMENT ON TABLE result.network_edge IS 'The graph of each network: its lines, cut where they are joined, and its pumps and valves.';
COMMENT ON COLUMN result.network_edge.run_id IS 'The run.';
COMMENT ON COLUMN result.network_edge.network IS 'water, gas or power.';
COMMENT ON COLUMN result.network_edge.layer IS 'pipeline, power_line or link.';
COMMENT ON COLUMN result.network_edge.key IS 'Its key in that layer.';
COMMENT ON COLUMN result.network_edge.from_node_key IS 'The row of result.node_service at its start.';
COMMENT ON COLUMN result.network_edge.to_node_key IS 'The row at its end.';
COMMENT ON COLUMN result.network_edge.piece_no IS 'The piece of its network, numbered from 1 by falling length.';
COMMENT ON COLUMN result.network_edge.has_source IS 'Whether anything feeds that piece.';
COMMENT ON COLUMN result.network_edge.row_no IS 'Place among this table''s rows of the run, from 1.';
COMMENT ON COLUMN result.network_edge.geom IS 'Its course; a point for a link.';

CREATE TABLE result.node_service (
    run_id INTEGER NOT NULL,
    network TEXT NOT NULL,
    node_key TEXT NOT NULL,
    is_source BOOLEAN NOT NULL,
    piece_no INTEGER NOT NULL,
    people DOUBLE PRECISION,
    demand_lps DOUBLE PRECISION,
    p_outage DOUBLE PRECISION,
    days_out DOUBLE PRECISION,
    outages_per_year DOUBLE PRECISION,
    row_no INTEGER NOT NULL,
    geom geometry(POINT,4326) NOT NULL,
    CONSTRAINT node_service_pkey PRIMARY KEY (run_id, network, node_key),
    CONSTRAINT node_service_network_known CHECK (network IN ('water', 'gas', 'power')),
    CONSTRAINT node_service_p_outage_in_range CHECK (p_outage BETWEEN 0 AND 1)
);
CREATE INDEX node_service_geom_idx ON result.node_service USING gist (geom);
COMMENT ON TABLE result.node_service IS 'What each node loses. The figures are null for one that gets nothing even before the earthquake.';
COMMENT ON COLUMN result.node_service.run_id IS 'The run.';
COMMENT ON COLUMN result.node_service.network IS 'water, gas or power.';
COMMENT ON COLUMN result.node_service.node_key IS 'Its key in the inventory, its stated id, its facility''s key, or a number.';
COMMENT ON COLUMN result.node_service.is_source IS 'Whether the network is fed here.';
COMMENT ON COLUMN result.node_service.piece_no IS 'The piece of its network, as in result.network_edge.';
COMMENT ON COLUMN result.node_service.people IS 'Those who are given to it; null if no people are known.';
COMMENT ON COLUMN result.node_service.demand_lps IS 'Its demand in the inventory.';
COMMENT ON COLUMN result.node_service.p_outage IS 'Chance that a customer here has nothing in the first hours. Half the normal flow counts as half an outage. In a yearly run, the chance within a year.';
COMMENT ON COLUMN result.node_service.days_out IS 'Expected days without service; in a yearly run, in a year.';
COMMENT ON COLUMN result.node_service.outages_per_year IS 'In a yearly run: how often that happens.';
COMMENT ON COLUMN result.node_service.row_no IS 'Place among this table''s rows of the run, from 1.';
COMMENT ON COLUMN result.node_service.geom IS 'The node.';

CREATE TABLE result.restoration (
    run_id INTEGER NOT NULL,
    network TEXT NOT NULL,
    day DOUBLE PRECISION NOT NULL,
    mean DOUBLE PRECISION NOT NULL,
    p05 DOUBLE PRECISION NOT NULL,
    p95 DOUBLE PRECISION NOT NULL,
    row_no INTEGER NOT NULL,
    CONSTRAINT restoration_pkey PRIMARY KEY (run_id, network, day),
    CONSTRAINT restoration_network_known CHECK (network IN ('water', 'gas', 'power')),
    CONSTRAINT restoration_run_id_fkey FOREIGN KEY(run_id) REFERENCES result.run (run_id) ON DELETE CASCADE
);
COMMENT ON TABLE result.restoration IS 'The share served on each day after a scenario''s earthquake, with broken pipes shut.';
COMMENT ON COLUMN result.restoration.run_id IS 'The run.';
COMMENT ON COLUMN result.restoration.network IS 'water, gas or power.';
COMMENT ON COLUMN result.restoration.day IS 'Days since the earthquake.';
COMMENT ON COLUMN result.restoration.mean IS 'Mean share served.';
COMMENT ON COLUMN result.restoration.p05 IS '5th percentile, over the first 10,000 iterations.';
COMMENT ON COLUMN result.restoration.p95 IS '95th percentile.';
COMMENT ON COLUMN result.restoration.row_no IS 'Place among this table''s rows of the run, from 1.';

CREATE TABLE result.iteration_service (
    run_id INTEGER NOT NULL,
    iteration INTEGER NOT NULL,
    network TEXT NOT NULL,
    served DOUBLE PRECISION NOT NULL,
    served_isolated DOUBLE PRECISION NOT NULL,
    served_hazus DOUBLE PRECISION,
    people_without DOUBLE PRECISION,
    days_to_90 DOUBLE PRECISION NOT NULL,
    days_lost DOUBLE PRECISION NOT NULL,
    person_days DOUBLE PRECISION,
    lost_lps DOUBLE PRECISION,
    tank_hours DOUBLE PRECISION,
    row_no INTEGER NOT NULL,
    CONSTRAINT iteration_service_pkey PRIMARY KEY (run_id, iteration, network),
    CONSTRAINT iteration_service_network_known CHECK (network IN ('water', 'gas', 'power'))
);
COMMENT ON TABLE result.iteration_service IS 'The service of each network in each iteration. Hydraulics may be solved for only the first ones.';
COMMENT ON COLUMN result.iteration_service.run_id IS 'The run.';
COMMENT ON COLUMN result.iteration_service.iteration IS 'The iteration, from 1.';
COMMENT ON COLUMN result.iteration_service.network IS 'water, gas or power.';
COMMENT ON COLUMN result.iteration_service.served IS 'Share served in the first hours.';
COMMENT ON COLUMN result.iteration_service.served_isolated IS 'Share served once broken pipes are shut.';
COMMENT ON COLUMN result.iteration_service.served_hazus IS 'For water: the Hazus index, from the breaks per km alone.';
COMMENT ON COLUMN result.iteration_service.people_without IS 'People without service in the first hours.';
COMMENT ON COLUMN result.iteration_service.days_to_90 IS 'Days until 90 % is served, and stays so.';
COMMENT ON COLUMN result.iteration_service.days_lost IS 'The area above the curve of restoration: days of the whole network''s service.';
COMMENT ON COLUMN result.iteration_service.person_days IS 'Days without service, summed over the people.';
COMMENT ON COLUMN result.iteration_service.lost_lps IS 'Under hydraulics: water that runs from leaks and breaks in the first hours.';
COMMENT ON COLUMN result.iteration_service.tank_hours IS 'The tanks'' water over their outflow then; null if they do not fall.';
COMMENT ON COLUMN result.iteration_service.row_no IS 'Place among this table''s rows of the run, from 1.';

