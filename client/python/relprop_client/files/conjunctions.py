"""A conjunction message's summary, held against its own states."""

import math

from relprop_client.files.contents import Craft, FileWarning
from relprop_client.files.keywords import Block

_ROUNDING_M = 2.0
_SHARE = 0.01


def check_miss_distance(header: Block, crafts: list[Craft]) -> list[FileWarning]:
    """Flag a stated miss distance that the two state vectors do not give."""
    first, second = (craft.orbit for craft in crafts)
    if "MISS_DISTANCE" not in header or first["frame"] != second["frame"]:
        return []
    stated_m = header.number("MISS_DISTANCE", "m")
    found_m = math.dist(first["cartesian"]["position_m"], second["cartesian"]["position_m"])
    if math.isclose(found_m, stated_m, rel_tol=_SHARE, abs_tol=_ROUNDING_M):
        return []
    message = (
        f"{header.file.name}, line {header['MISS_DISTANCE'].line}: MISS_DISTANCE is "
        f"{stated_m:.7g} m, but the states, which are what is used, are {found_m:.7g} m apart"
    )
    return [FileWarning("MISS_DISTANCE_DIFFERS", message)]
