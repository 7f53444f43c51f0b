"""Sizes beyond which input is refused at once, instead of exhausting the machine. All exceed real use."""

FILE_BYTES = 8 * 1024**3
UNZIPPED_BYTES = 4 * 1024**3
ZIP_RATIO = 200  # for archives that unzip to more than ZIP_RATIO_FROM_BYTES
ZIP_RATIO_FROM_BYTES = 256 * 1024**2
ROWS = 20_000_000
ROW_CHARACTERS = 48 * 1024**2
VERTICES = 1_000_000  # in one geometry
GRID_CELLS = 5_000_000  # of a raster or a risk grid
FEED_BYTES = 64 * 1024**2  # of a feed, or of an earthquake's detail
GRID_BYTES = 256 * 1024**2  # of a fetched ShakeMap
STUDY_BYTES = 1024**2
WORKERS = 256
ITERATIONS = 10_000_000
FAILURES_AT_ONCE = 50_000_000  # expected in the iterations that are drawn together
SEGMENTS = 2_000_000


def size(count: float) -> str:
    return f"{count / 1024**3:.1f} GB" if count >= 1024**3 else f"{count / 1024**2:.0f} MB"
