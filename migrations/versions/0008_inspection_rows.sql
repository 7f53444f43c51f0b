-- Money is in US dollars of 2020. Only the ratios between the amounts bear on the order.

INSERT INTO model.inspection_value (name, value, description, source) VALUES
    ('death_cost', 7500000, 'What a death counts for.', 'FEMA benefit-cost analysis, standard values of 2020 (recalled)'),
    ('water_day_cost', 114, 'What a day without water counts for, for one person.', 'FEMA benefit-cost analysis, standard values of 2020 (recalled)'),
    ('power_day_cost', 174, 'The same for power.', 'FEMA benefit-cost analysis, standard values of 2020 (recalled)'),
    ('gas_day_cost', 58, 'The same for gas.', 'assumed: as FEMA values wastewater (recalled)'),
    ('other_day_cost', 58, 'The same for any other service, such as wastewater or liquid fuel.', 'assumed: as FEMA values wastewater (recalled)'),
    ('repair_days', 3, 'Days without service after a break, or after a facility stops whose class has no days.', 'assumed'),
    ('counted_days', 7, 'No outage counts for longer, since a makeshift supply then takes over.', 'assumed'),
    ('leak_share', 0.1, 'The loss of service from a leak, as a share of that from a break.', 'assumed'),
    ('pipe_100mm_people', 100, 'A break in 100 mm pipe counts for at least so many people, even on a loop. It grows with the square of the bore.', 'assumed: about a tenth of those whom such a water main supplies at 1 m/s'),
    ('backed_up_share', 0.2, 'A facility counts for at least this share of its network''s people, divided among the facilities of its role.', 'assumed'),
    ('unknown_diameter_mm', 150, 'The bore that pipe_100mm_people takes where none is loaded. Fuel pipe takes pipes.default_diameter_mm.', 'assumed'),
    ('unknown_fire_deaths', 1, 'The deaths of a fire where nothing is loaded of the people near. The mean of the run''s other fires serves, if it is greater.', 'assumed'),
    ('unknown_facility_people', 10000, 'The customers of a facility that serves no known node.', 'assumed'),
    ('unknown_network_people', 50000, 'The customers of a network of which no people or demands are loaded.', 'assumed'),
    ('unknown_magnitude', 7, 'The magnitude for fault crossings, where the ShakeMap states none.', 'assumed'),
    ('off_fault_km', 10, 'A crossing counts half if the epicentre lies so far to the side of its fault.', 'assumed'),
    ('rupture_lengths', 2, 'A crossing counts less with its distance from the epicentre, and not at all at so many median lengths of rupture.', 'assumed'),
    ('least_chance', 0.0001, 'A place that is less likely to have failed is left off the list.', 'assumed'),
    ('most_places', 100, 'The length of the list, at most.', 'assumed');
