-- A gas segment says whether anything is known of the people around it, as the segments of earthquakes do.
ALTER TABLE result.gas_segment ADD COLUMN has_people_data BOOLEAN;
COMMENT ON COLUMN result.gas_segment.has_people_data IS 'False where no people are loaded around it, so that 0 deaths is no finding. Null in runs from before this column.';
