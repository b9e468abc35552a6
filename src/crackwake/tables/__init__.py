"""Text files and tables of numbers, as people save them.

A reader lists its `Column`s, lets the user `choose` among the headings, calls `read_table`, takes its numbers,
and then passes on `Table.notes()`, which name every column that it left. `records.py` reads tables of
mixed cells, any of which may be empty.
"""

from crackwake.tables.choice import Columns, choose
from crackwake.tables.headings import Column
from crackwake.tables.layout import read_columns, read_rising, read_table
from crackwake.tables.lines import Sheet, open_sheets
from crackwake.tables.numbers import is_number
from crackwake.tables.table import Table
from crackwake.tables.text import read_text

__all__ = [
    "Column", "Columns", "Sheet", "Table", "choose", "is_number", "open_sheets", "read_columns", "read_rising",
    "read_table", "read_text",
]  # fmt: skip
