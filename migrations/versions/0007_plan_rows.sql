-- Indicative prices, in US dollars. No price of a set-up, of anchoring, or of transmission pipe was found.

INSERT INTO model.pipe_price (network, min_diameter_mm, cost_per_m, setup_m, indicative, source) VALUES
    ('water', 0, 492, 200, true, 'City of Auburn (Washington), Comprehensive Water Plan, Table P.1: 8 in. The set-up is assumed'),
    ('water', 254, 558, 200, true, 'City of Auburn (Washington), Comprehensive Water Plan, Table P.1: 12 in. The set-up is assumed'),
    ('fuel', 0, 1995, 200, true, 'Midway between the distribution mains of SoCalGas and PG&E, 2021-2024 (CPUC R.24-09-012). The set-up is assumed');

-- Larger pipe costs more as it does in WaMaSim, after Maurer (2017): 1.9 x diameter + 540.
INSERT INTO model.pipe_price (network, min_diameter_mm, cost_per_m, setup_m, indicative, source)
SELECT network, min_diameter_mm, round(known_per_m * (1.9 * diameter_mm + 540) / (1.9 * known_mm + 540), -1), 200, true,
       format('assumed: the price at %s mm, scaled to %s mm as in WaMaSim', known_mm, diameter_mm)
FROM (VALUES ('water', 305, 558), ('fuel', 203, 1995)) AS known (network, known_mm, known_per_m)
JOIN (VALUES (254, 305), (380, 450), (525, 600), (750, 900), (1050, 1200)) AS size (min_diameter_mm, diameter_mm)
  ON diameter_mm > known_mm;

INSERT INTO model.repair_price (mode, cost, indicative, source) VALUES
    ('leak', 6500, true, 'assumed: as an everyday failure of a water main in WaMaSim, with a franc taken as a dollar'),
    ('break', 48750, true, 'assumed: 7.5 times a leak, the ratio in DamageCodes');
