"""The tables of `pyrisk watch`: real earthquakes, their maps, and what a watcher has to remember."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from pyrisk.db.tables.base import column, geometry, integer, metadata, number, one_of, text

_MOMENT = sa.DateTime(timezone=True)


def _pattern(**options: Any) -> sa.Column[Any]:
    return text("pattern", "The stored study that is watched.", **options)


def _nodes(name: str, comment: str, **options: Any) -> sa.Column[Any]:
    return column(name, ARRAY(sa.Double), comment, **options)


event = sa.Table(
    "event",
    metadata,
    integer(
        "event_no",
        "Numbers these rows in the order of their writing.",
        sa.Identity(),
        primary_key=True,
        autoincrement=True,
    ),
    text("event_id", "The id under which the earthquake was first seen. It stays when the feed changes it."),
    text("product_id", "The feed's id of the ShakeMap."),
    text("study", "The name under which the result is published."),
    integer(
        "run_id",
        "The run on that map. Null if it failed, or has been pruned.",
        sa.ForeignKey("result.run.run_id", ondelete="SET NULL"),
        nullable=True,
        index=True,
    ),
    text(
        "status",
        "finished: the result that stands. superseded: by a later map. withdrawn: the earthquake or its map is gone. "
        "failed: its newest map is not assessed yet.",
    ),
    text("reason", "Why it is withdrawn, or failed.", nullable=True),
    _pattern(),
    text("city", "Its city."),
    integer("revision", "Counts the study's results, from 1. Null for a failure.", nullable=True),
    text("event_type", "actual; or, on request, such as scenario or test. Null for a failure.", nullable=True),
    column(
        "requested",
        sa.Boolean,
        "Whether --event made or withdrew it, and no watcher of the feed has announced that.",
        server_default=sa.false(),
    ),
    number("magnitude", "As the feed last gave it.", nullable=True),
    text("place", "The feed's words for where it was.", nullable=True),
    column("happened_at", _MOMENT, "When the earthquake was.", nullable=True),
    column("mapped_at", _MOMENT, "When its ShakeMap was issued."),
    text("shakemap", "The map's name in result.event_grid, for a study's shaking.shakemap.", nullable=True),
    number("pga_g", "The greatest that the map shows at the city's pipes and facilities.", nullable=True),
    number("pgv_cms", "Likewise.", nullable=True),
    column("is_partial", sa.Boolean, "Whether some of the city is beyond the map, and left out.", nullable=True),
    column("changes", ARRAY(sa.Text), "What differs from the revision before, in words.", server_default="{}"),
    column("recorded_at", _MOMENT, "When this row was written.", server_default=sa.func.clock_timestamp()),
    one_of("status", ("finished", "superseded", "withdrawn", "failed")),
    sa.UniqueConstraint("study", "revision", postgresql_nulls_not_distinct=True),
    schema="result",
    comment="Each result of 'pyrisk watch': one earthquake, one revision of its map, and one watched study.",
)

event_grid = sa.Table(
    "event_grid",
    metadata,
    text("name", "What a study's shaking.shakemap calls it.", primary_key=True),
    number("magnitude", "Magnitude of its earthquake.", nullable=True),
    number("depth_km", "Depth of the hypocentre.", nullable=True),
    number("epicentre_lon", "Longitude of the epicentre.", nullable=True),
    number("epicentre_lat", "Latitude of the epicentre.", nullable=True),
    _nodes("lon_nodes", "Longitudes of the grid's columns, west to east."),
    _nodes("lat_nodes", "Latitudes of the grid's rows, south to north."),
    _nodes("pga_g", "Median PGA at each node, row after row."),
    _nodes("pgv_cms", "Median PGV at each node."),
    _nodes("pga_sigma_ln", "Standard deviation of ln PGA at each node.", nullable=True),
    _nodes("pgv_sigma_ln", "Standard deviation of ln PGV at each node.", nullable=True),
    column("fetched_at", _MOMENT, "When it was fetched.", server_default=sa.func.now()),
    *geometry("GEOMETRY", "Its outline."),
    schema="result",
    comment="The ShakeMaps that 'pyrisk watch' ran. They are kept out of the inventory, so that no study goes stale.",
)

watcher = sa.Table(
    "watcher",
    metadata,
    _pattern(primary_key=True),
    text("host", "The machine that the watcher runs on.", primary_key=True),
    text("feed", "The feed's address, without any password or query.", primary_key=True),
    column("writes_files", sa.Boolean, "Whether it has --out.", primary_key=True),
    column("runs_command", sa.Boolean, "Whether it has --on-result.", primary_key=True),
    integer("pid", "Its process there."),
    number("interval_s", "Between its looks at the feed. Null for one that was started with --once.", nullable=True),
    column("heartbeat_at", _MOMENT, "When it last showed that it lives."),
    column("feed_read_at", _MOMENT, "When it last read the feed whole.", nullable=True),
    column("feed_made_at", _MOMENT, "When that feed said it was made.", nullable=True),
    text("error", "What its last round left undone. Null if all is well.", nullable=True),
    schema="result",
    comment="The heartbeat of each 'pyrisk watch'.",
)

watched_event = sa.Table(
    "watched_event",
    metadata,
    _pattern(primary_key=True),
    text("event_id", "As in result.event.", primary_key=True),
    column("ids", ARRAY(sa.Text), "Every id that it is known by."),
    text("detail_url", "Where the feed gives its maps.", nullable=True),
    column("updated_ms", sa.BigInteger, "The feed's time of the last change that was dealt with.", nullable=True),
    column("detail_ms", sa.BigInteger, "The time of the newest detail that was seen.", nullable=True),
    text("product_id", "The map that was preferred then.", nullable=True),
    text("digest", "Of the contents of that map's files.", nullable=True),
    number("pga_g", "The greatest in the city, if that map was found too weak.", nullable=True),
    number("pgv_cms", "Likewise.", nullable=True),
    text("outcome", "What came of it, such as finished, weak or outside.", nullable=True),
    column("is_followed", sa.Boolean, "Whether the feed has listed it. If not, it was only asked for."),
    column("seen_at", _MOMENT, "When it was last in the feed, or was asked for."),
    column("checked_at", _MOMENT, "When its maps were last looked for.", nullable=True),
    column("failing_since", _MOMENT, "When the attempts that have failed began.", nullable=True),
    column("failed_ms", sa.BigInteger, "The feed's time of the change that they failed on.", nullable=True),
    text("error", "Why the last of them failed.", nullable=True),
    schema="pyrisk_meta",
    comment="What 'pyrisk watch' remembers of each earthquake that has a map, for each watched study.",
)

announcement = sa.Table(
    "announcement",
    metadata,
    integer("announcement_no", "Numbers them in order.", sa.Identity(), primary_key=True, autoincrement=True),
    integer("event_no", "The result.", sa.ForeignKey(event.c.event_no, ondelete="CASCADE"), index=True),
    column("message", JSONB, "What is to be said of it."),
    column("requested", sa.Boolean, "Whether it is owed to --event, and not to the watchers of the feed."),
    column("queued_at", _MOMENT, "When it became due.", server_default=sa.func.now()),
    column("files_due", sa.Boolean, "Whether the files of --out have yet to be written."),
    column("command_due", sa.Boolean, "Whether the command of --on-result has yet to succeed."),
    column("tried_at", _MOMENT, "When that was last tried.", nullable=True),
    column("failing_since", _MOMENT, "When the attempts that have failed began.", nullable=True),
    text("error", "Why the last of them failed.", nullable=True),
    schema="pyrisk_meta",
    comment="What 'pyrisk watch' has published and not yet told. A row goes when nothing of it is due.",
)
