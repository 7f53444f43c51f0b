"""What a person sees at a real terminal, beside what a script reads from a pipe."""

import json
import re
import shlex
from types import SimpleNamespace

import pytest
import shapely
import tomli_w

import pyrisk
from pyrisk.cli import app
from tests.support import Command, InProcess, Town, line, square
from tests.terminal import COLUMNS, at_a_terminal, on_a_screen

_STUDY = {
    "city": "town",
    "iterations": 200,
    "shaking": {"pga_g": 0.5, "pgv_cms": 150},
    "ignition": {"probability": 1},
    "consequence": {"zones": "fitted"},
}


@pytest.fixture(scope="module")
def city(admin, database_named, _noproc, tmp_path_factory):
    """A town with fires, no blast and a water supply, and its study, once run at a terminal."""
    admin(f'CREATE DATABASE terminal TEMPLATE "{_noproc.template_dbname}"')
    database, folder = database_named("terminal"), tmp_path_factory.mktemp("terminal")
    town = Town(database, defaults="observed").pipe(key="gas", product="natural_gas")
    town.pipe(line((0, 300), (600, 300)), key="water", product="water").add("building", square(250, 20), people=40)
    town.add("node", shapely.Point(0, 300), network="water", kind="source")
    town.add("fault", line((3000, -9000), (3000, 9000)), name="The long fault of the east", slip_mm_per_year=5)
    town.zone_sizes(downwind_m=400, crosswind_m=400)
    database.query("UPDATE inventory.zone_size SET downwind_m = 0, crosswind_m = 0 WHERE zone = 'blast_3psi'")
    (folder / "quake.toml").write_text(tomli_w.dumps(_STUDY))
    screen = at_a_terminal(Command(folder, PYRISK_DATABASE_URL=database.url), "run", "quake.toml")
    notes = database.query("SELECT kind, key, text FROM latest.note WHERE study = 'quake' ORDER BY row_no")
    yield SimpleNamespace(
        town=town,
        screen=screen,
        piped=InProcess(folder, database),
        warnings=[note for note in notes if note["kind"] == "warning"],
        others=[note for note in notes if note["kind"] != "warning"],
    )
    admin("DROP DATABASE terminal WITH (FORCE)")


def shown(city, *arguments, streams=()):
    with on_a_screen(*streams) as screen:
        app([*arguments, "--db", city.town.database.url], standalone_mode=False)
    return screen


def has(text, note):
    return " ".join(note["text"].split()) in " ".join(text.split())


def test_a_run_prints_its_warnings_and_counts_the_other_notes(city):
    assert city.warnings and all(has(city.screen.words, note) for note in city.warnings)
    assert not any(has(city.screen.words, note) for note in city.others)
    assert f" {len(city.others)} other notes: pyrisk show" in city.screen.lines[-1]


def test_the_command_that_it_names_shows_every_note_with_its_key(city):
    program, *arguments = shlex.split(city.screen.lines[-1].partition(": ")[2])
    words = shown(city, *arguments).words
    assert program == "pyrisk" and "other notes" not in words
    assert any(note["key"] and note["key"] not in note["text"] for note in city.others)
    for note in city.warnings + city.others:
        _, found, after = words.partition(" ".join(note["text"].split()))
        assert found and (not note["key"] or note["key"] in found or after.startswith(f" ({note['key']})"))


def test_a_pipe_gets_every_note_and_the_stored_names(city):
    done = city.piped("show", "quake")
    told = [f"Note: {note['text']}" for note in city.others] + [f"Warning: {note['text']}" for note in city.warnings]
    assert done.stderr.splitlines() == told
    assert re.search(r"^blast_3psi +0 ± 0 +0 ± 0", done.stdout, re.M) and re.search("^ignitions ", done.stdout, re.M)


def test_whoever_keeps_either_stream_or_asks_for_json_gets_every_note(city, capsys):
    only_notes_on_screen = shown(city, "show", "quake", streams=["stderr"]).words
    shown(city, "show", "quake", streams=["stdout"])
    in_a_log = capsys.readouterr().err
    as_json = shown(city, "show", "quake", "--json").lines
    assert len(json.loads(as_json[0])["notes"]) == len(city.others + city.warnings)
    for text in (only_notes_on_screen, in_a_log, " ".join(as_json[1:])):
        assert all(has(text, note) for note in city.others + city.warnings)


def test_figures_are_round_and_named_and_no_zone_is_a_row_of_zeros(city):
    lines = city.screen.lines
    assert max(map(len, lines)) <= COLUMNS
    assert not re.search("ignitions|heat_4kw|Blast of", city.screen.words.partition("Warning:")[0])
    assert city.screen.words.count("No fire had a blast") == 1
    (row,) = [line for line in lines if line.startswith("Heat of 4 kW/m²")]
    mean, error = (float(text.replace(",", "")) for text in re.search(r"([\d,]+) ± ([\d,]+)", row).groups())
    area = pyrisk.get_run(city.town.database, "quake").statistic("area_m2", "heat_4kw")
    assert error == float(f"{area.standard_error:.1g}") and mean == round(area.mean, 1 - len(f"{error:.0f}"))


def test_refresh_is_brief_at_a_terminal_and_whole_in_a_log(city):
    screen = shown(city, "refresh", "quake", "--force")
    run_id = pyrisk.get_run(city.town.database, "quake").run_id
    assert screen.lines[-1].endswith(f"other notes: pyrisk show run:{run_id} --notes")
    assert all(has(screen.words, note) for note in city.warnings) and not has(screen.words, city.others[0])
    logged = city.piped("refresh", "quake", "--force").stderr
    assert all(f"Note: quake: {note['text']}" in logged for note in city.others + city.warnings)


def test_a_comparison_has_readable_names_at_a_terminal(city):
    screen = shown(city, "compare", "quake", "quake")
    assert "Pipe fires" in screen.words and "_" not in screen.words.partition("Note:")[0]
    assert max(map(len, screen.lines)) <= COLUMNS
    assert "people in heat_4kw" in city.piped("compare", "quake", "quake").stdout


def test_a_year_of_water_pipe_fits_the_screen_and_has_no_fires(city):
    village = Town(city.town.database, "village").pipe(product="water")
    village.add("fault", line((3000, -9000), (3000, 9000)), slip_mm_per_year=5)
    periods = {"everyday": False, "return_periods": [50 * 2**n for n in range(12)]}
    village.run({"name": "year"}, {"analysis": "yearly", "shaking": {"models": ["bssa2014"]}, "yearly": periods})
    village.run({"name": "once"})
    year, once = shown(city, "show", "year"), shown(city, "show", "once")
    assert max(map(len, year.lines)) <= COLUMNS and "102,400" in year.words
    assert "_" not in re.split("Warning:|To read", year.words)[0]
    assert "No pipe carries fuel" in once.words and "Pipe fires" not in once.words
