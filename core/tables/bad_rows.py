"""Bad rows as a table of their own, which reads back as their file was read."""

from collections.abc import Mapping

from core.tables.columns import HeaderLayout
from core.tables.fields import Field
from core.tables.header_notes import UNREAD, split_note, with_note
from core.tables.parsers import is_missing
from core.tables.styles import Style
from core.tables.table import Cell, Row, cell_text, number_text


class BadRowsTable:
    """A few rows no longer show what the whole file did, so the headers say it. Values for all rows are filled in."""

    def __init__(
        self,
        layout: HeaderLayout,
        fields: Mapping[str, Field],
        styles: Mapping[str, Style],
        constants: Mapping[str, str],
    ) -> None:
        self._fields, self._styles, self._constants = fields, styles, constants
        self._width = len(layout.header.cells)
        self._names = {source.index: name for name, source in layout.sources.items()}
        self._added = [name for name in constants if name not in layout.sources]
        self.header = [self._header(index, text) for index, text in enumerate(layout.header.texts())]
        self.header += [self._labelled(name, name) for name in self._added]

    def texts(self, row: Row) -> tuple[list[str], list[str]]:
        """The cells under the header, and those beyond it."""
        cells = [*row.cells[: self._width], *[""] * (self._width - len(row.cells))]
        texts = [self._text(self._names.get(index), cell) for index, cell in enumerate(cells)]
        return [*texts, *(self._constants[name] for name in self._added)], row.texts()[self._width :]

    def _header(self, index: int, text: str) -> str:
        header = split_note(text)[0]
        if index in self._names:
            return self._labelled(header, self._names[index])
        return with_note(header, UNREAD) if any(field.answers_to(header) for field in self._fields.values()) else header

    def _labelled(self, header: str, name: str) -> str:
        return with_note(header, name, self._styles[name].remarks(self._fields[name].type, header))

    def _text(self, name: str | None, cell: Cell) -> str:
        if name is None:
            return cell_text(cell)
        kind = self._fields[name].type
        if isinstance(cell, float) and kind.is_numeric:
            return number_text(cell).replace(".", self._styles[name].decimal_mark or ".")
        text = cell_text(cell)
        return self._constants.get(name, text) if is_missing(text, kind) else text
