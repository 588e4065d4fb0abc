"""What a file says, in the API's terms."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relprop_client.files.text import TextFile, shown

_FRAMES = {
    "GCRF": "gcrf",
    "ICRF": "gcrf",
    "EME2000": "eme2000",
    "J2000": "eme2000",
    "TOD": "tod",
    "TEME": "teme",
}


class FileWarning(UserWarning):
    """Something in a file that was not used. `code` is a stable name to test for."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code, self.message = code, message

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


@dataclass
class Craft:
    """One spacecraft with its own orbit."""

    orbit: dict[str, Any]
    """The fields that `Chief` and `DeputyOrbit` share."""
    name: str = ""
    identifier: str = ""
    properties: dict[str, float] | None = None
    """The fields of `Spacecraft`."""


@dataclass
class Contents:
    """Spacecraft with their own orbits, or else a batch of relative states."""

    crafts: list[Craft] = field(default_factory=list)
    is_conjunction: bool = False
    values: NDArray[np.float64] | None = None
    coordinates: str = "rtn"
    epoch: str = ""
    """When the values hold, if the file says."""
    warnings: list[FileWarning] = field(default_factory=list)


def frame_name(file: TextFile, line: int, text: str) -> str:
    """The API's name for a frame."""
    if re.fullmatch(r"ITRF[-_ ]?(\d\d|\d{4})?", text.upper()):
        return "itrf"
    if text.upper() not in _FRAMES:
        raise file.error(
            line, f"the frame {shown(text)} is not supported; use {', '.join(_FRAMES)} or ITRF"
        )
    return _FRAMES[text.upper()]
