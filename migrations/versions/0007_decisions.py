"""Plans for a budget, with their prices, and studies of sensitivity."""

from pathlib import Path

from alembic import op

revision = "0007"
down_revision = "0006"

_SCRIPTS = (
    "0007_plan.sql",
    "0007_plan_rows.sql",
    "0007_note_subjects.sql",
    "0007_street_names.sql",
    "0007_sensitivity.sql",
    "0007_gas_people_data.sql",
    "0007_grants.sql",
)


def upgrade() -> None:
    for name in _SCRIPTS:
        script = Path(__file__).with_name(name).read_text(encoding="utf-8")
        op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})
