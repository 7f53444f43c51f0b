"""CSV and Excel. Text stays text in both, whatever it begins with."""

import csv
import io
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from pyrisk.db.session import Session
from pyrisk.errors import InputError
from pyrisk.export.tables import Exported, Table
from pyrisk.files import require_temporary_room
from pyrisk.spreadsheet import as_inert

EXCEL_ROWS = 1_048_575
_UNASKED_ROWS = 100_000  # a longer sheet takes minutes to write, and seldom helps


def write_csv(session: Session, table: Table, result: Exported, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow([*table.types, *["wkt"] * table.has_geometry])
        for rows in table.batches(session, "wkt"):
            writer.writerows(map(as_inert, row) for row in rows)
    result.rows[table.name] = table.rows


def that_fit(tables: list[Table], asked: bool, result: Exported) -> list[str]:
    names = []
    for table in sorted(tables, key=lambda table: table.name not in ("summary", "run")):
        if asked and table.rows > EXCEL_ROWS:
            raise InputError(
                f"'{table.name}' has {table.rows:,} rows, more than an Excel sheet holds. Export it as CSV."
            )
        if asked or table.rows <= _UNASKED_ROWS:
            names.append(table.name)
        else:
            result.notes.append(
                f"'{table.name}' has {table.rows:,} rows, and is left out. Ask for it with --table, or use CSV."
            )
    return names


def _text(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", text))
    cell.data_type = "s"
    if as_inert(text) != text:
        cell.quotePrefix = True  # so that it is still text after an edit
    return cell


def _fill_sheet(sheet: Any, session: Session, table: Table) -> None:
    table = replace(table, has_geometry=table.has_geometry and "lon" not in table.types)  # it has its own point
    names = [*table.types, *("lon", "lat") * table.has_geometry]
    sheet.freeze_panes = "A2"
    header = [_text(sheet, name) for name in names]
    for place, cell in enumerate(header, start=1):
        cell.font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(place)].width = max(len(cell.value) + 3, 13)
    sheet.append(header)
    for rows in table.batches(session, "point"):
        for row in rows:
            sheet.append([_text(sheet, cell) if isinstance(cell, str) else cell for cell in row])
    sheet.close()


def write_excel(session: Session, tables: list[Table], result: Exported, path: Path) -> None:
    book = Workbook(write_only=True)
    for table in tables:
        sheet = book.create_sheet(table.name)
        try:
            _fill_sheet(sheet, session, table)
        except Exception as error:
            with suppress(Exception):  # left open, it would fail again as Python exits
                sheet.close()
            require_temporary_room(error)  # each sheet is first written there
            raise
        result.rows[table.name] = table.rows
    # Through memory, as an archive that has failed tries again as Python exits.
    packed = io.BytesIO()
    book.save(packed)
    path.write_bytes(packed.getbuffer())
