"""XlsxWriter's worksheet, with its two innermost loops shortened. A test holds it to the same bytes as the original."""

from functools import cache
from html import escape
from typing import Any

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import CellFormulaTuple, CellNumberTuple, CellStringTuple, Worksheet

_letters = cache(xl_col_to_name)


class QuickWorksheet(Worksheet):  # type: ignore[misc]
    def _write_formula(self, row: int, col: int, formula: str, cell_format: Any = None, value: Any = 0) -> int:
        """Ours have no array and no function newer than Excel 2007, which the original searches each one for."""
        if self._check_dimensions(row, col):
            return -1
        self.table[row][col] = CellFormulaTuple(formula, cell_format, value)
        return 0

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        """The original escapes each attribute of each cell, though they are only digits and letters."""
        kind = type(cell)
        if not cell.format:
            rest = ""
        elif kind is CellNumberTuple:
            rest = f"><v>{cell.number:.16G}</v>"
        elif kind is CellStringTuple:
            rest = f' t="s"><v>{cell.string}</v>'  # Its number among the shared strings.
        elif kind is CellFormulaTuple and type(cell.value) in (int, float):
            rest = f"><f>{escape(cell.formula, quote=False)}</f><v>{cell.value}</v>"
        else:
            rest = ""
        if rest:
            self.fh.write(f'<c r="{_letters(col)}{row + 1}" s="{cell.format._get_xf_index()}"{rest}</c>')
        else:
            super()._write_cell(row, col, cell)
