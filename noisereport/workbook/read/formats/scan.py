"""What calamine does not tell of a sheet, found by a look at the file before it is loaded."""

from dataclasses import dataclass, field

from noisereport.workbook.read import limits
from noisereport.workbook.read.formats.number_formats import NumberFormat
from noisereport.workbook.read.grid import Cell, Merge


@dataclass
class SheetScan:
    """The formulas, formats, merges and misread cells of one sheet."""

    #: Cells that calamine would misread: errors and uncalculated formulas as blanks, 3² as 32.
    cells: list[Cell] = field(default_factory=list)
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    #: The number formats that show more than the number.
    formats: dict[tuple[int, int], NumberFormat] = field(default_factory=dict)
    struck_out: set[tuple[int, int]] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    height: int = 0
    width: int = 0

    def reach(self, row: int, column: int) -> None:
        """Count a filled cell. calamine holds the whole rectangle up to it in memory."""
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        check_span(self.height * self.width)


def check_span(cells: int) -> None:
    """Refuse sheets that would fill the memory."""
    if cells > limits.MAX_SPANNED_CELLS:
        limit = f"{limits.MAX_SPANNED_CELLS:,} in an .xls or .ods file"
        raise limits.too_large("The sheets span too many cells", limit)
