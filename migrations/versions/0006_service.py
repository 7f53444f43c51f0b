"""Loss of water, gas and power: the networks, their models, and their results."""

from pathlib import Path

from alembic import op

revision = "0006"
down_revision = "0005"

_SCRIPTS = ("0006_networks.sql", "0006_service.sql", "0006_service_rows.sql", "0006_grants.sql")


def upgrade() -> None:
    for name in _SCRIPTS:
        script = Path(__file__).with_name(name).read_text(encoding="utf-8")
        op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})
