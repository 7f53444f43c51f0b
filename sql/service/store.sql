-- Joins what NumPy worked out to the graphs' geometry, and stores it.

-- name: create_results
CREATE TEMP TABLE node_result ON COMMIT DROP AS
SELECT 0 AS node_no, network, node_key, is_source, piece_no, people, demand_lps, p_outage, days_out, outages_per_year
FROM result.node_service WITH NO DATA;

CREATE TEMP TABLE edge_result ON COMMIT DROP AS
SELECT 0 AS edge_no, network, layer, key, from_node_key, to_node_key, piece_no, has_source
FROM result.network_edge WITH NO DATA;

-- name: results
ANALYZE pg_temp.node_result, pg_temp.edge_result;

INSERT INTO result.node_service (run_id, row_no, geom,
                                 network, node_key, is_source, piece_no, people, demand_lps, p_outage, days_out, outages_per_year)
SELECT %(run_id)s, row_number() OVER (ORDER BY network DESC, node_no), g.geom,
       network, node_key, r.is_source, r.piece_no, r.people, r.demand_lps, p_outage, days_out, outages_per_year
FROM pg_temp.node_result r JOIN pg_temp.graph_node g USING (network, node_no);

INSERT INTO result.network_edge (run_id, row_no, geom, network, layer, key, from_node_key, to_node_key, piece_no, has_source)
SELECT %(run_id)s, row_number() OVER (ORDER BY network DESC, edge_no), g.geom,
       network, r.layer, r.key, from_node_key, to_node_key, r.piece_no, r.has_source
FROM pg_temp.edge_result r JOIN pg_temp.graph_edge g USING (network, edge_no);
