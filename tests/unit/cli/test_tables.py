from hypothesis import given, settings
from hypothesis import strategies as st

from pyrisk.cli import output
from tests.terminal import COLUMNS, on_a_screen

WORDS = st.lists(st.text("abcd", min_size=1, max_size=12), min_size=1, max_size=8).map(" ".join)


@settings(max_examples=25)
@given(WORDS, st.lists(st.tuples(WORDS, st.integers(0, 10**9)), min_size=1, max_size=12))
def test_a_table_fits_the_screen_and_breaks_no_figure(name, columns):
    figures = [f"{number:,} ± {place}" for place, (_, number) in enumerate(columns)]
    with on_a_screen() as screen:
        output.table(["Name", *(f">{header}" for header, _ in columns)], [[name, *figures]])
    assert max(map(len, screen.lines)) <= COLUMNS
    assert all(any(figure in line for line in screen.lines) for figure in figures)
    assert all(word in screen.words for word in name.split())


def test_a_list_with_several_columns_of_text_stays_one_table():
    with on_a_screen() as screen:
        output.table([">Run", *"ABCD", ">Iterations"], [[7, *["some words " * 4] * 4, "1,000,000"]])
    assert max(map(len, screen.lines)) <= COLUMNS
    assert screen.lines[0].split() == ["Run", *"ABCD", "Iterations"] and screen.lines[2].endswith("1,000,000")
