"""Watching for real earthquakes, and the list of what to inspect."""

from pathlib import Path

from alembic import op

revision = "0008"
down_revision = "0007"

_SCRIPTS = (
    "0008_watch.sql",
    "0008_inspection.sql",
    "0008_inspection_rows.sql",
    "0008_grants.sql",
)


def upgrade() -> None:
    for name in _SCRIPTS:
        script = Path(__file__).with_name(name).read_text(encoding="utf-8")
        op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})
