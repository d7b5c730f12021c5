"""What a caller may say about a file, where the file itself does not."""

from dataclasses import dataclass
from typing import Any, Literal, TypedDict

from lattice_forms.rings import Ring


class ReadOptions(TypedDict, total=False):
    """None, like a missing key, leaves the matter to detection."""

    format: str | None
    header: bool | None
    index: bool | None
    delimiter: str | None
    decimal: Literal[".", ","] | None
    skiprows: int | None


@dataclass(frozen=True)
class Request:
    """The options, and what else the readers know. With no `ring`, it is one of polynomials."""

    ring: Ring[Any] | None
    format: str | None = None
    header: bool | None = None
    index: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    skiprows: int | None = None
    # The format that the file's suffix names. It says less than `format`: any text may be a .txt.
    suffixed: str | None = None
    # Whether the caller expects several matrices.
    several: bool = False
    # Whether entries may be fractions over the ring. With no ring, constants are then over QQ.
    fractions: bool = False

    @property
    def hinted(self) -> str | None:
        return self.format or self.suffixed

    @property
    def plain_table(self) -> bool:
        """Whether the caller says that the rows are one matrix, and each cell an entry."""
        return self.format in ("csv", "tsv", "text")
