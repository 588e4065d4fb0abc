"""A chief's file and the deputies' files, joined into the fields of a request."""

import os
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from relprop_client.files import tles
from relprop_client.files.batches import read_batch
from relprop_client.files.ccsds import read_ccsds
from relprop_client.files.contents import Contents, Craft, FileWarning
from relprop_client.files.keywords import has_decimal_commas, kvn_entries, xml_entries, xml_start
from relprop_client.files.text import FilePath, TextFile

_KVN = re.compile(r"^[^\S\n]*CCSDS_[A-Z]{3}_VERS[^\S\n]*=", re.MULTILINE | re.IGNORECASE)


def is_ccsds(file: TextFile) -> bool:
    """Whether it looks like a CCSDS message, in KVN or XML."""
    return xml_start(file) is not None or bool(_KVN.search(file.text))


def read_contents(file: TextFile) -> Contents:
    """Any supported format, told by its content and never by its name."""
    if is_ccsds(file):
        entries = list(kvn_entries(file)) if xml_start(file) is None else xml_entries(file)
        return read_ccsds(replace(file, decimal_commas=has_decimal_commas(entries)), entries)
    if (batch := read_batch(file)) is not None:
        return batch
    if tles.LINE.search(file.text) and (found := tles.read_tles(file)).crafts:
        return found
    raise file.error(
        None,
        "is not a CCSDS OEM, OPM, OMM or CDM (no CCSDS_…_VERS line), nor a TLE, nor a CSV whose "
        "header names six columns with their units, such as x_m,y_m,z_m,vx_mps,vy_mps,vz_mps",
    )


@dataclass
class Formation:
    """What the files give."""

    fields: dict[str, Any]
    """`chief` and `deputies`, where there are files for them."""
    chief: Craft | None
    deputies: list[Craft]
    """Those with their own orbits, which come after any relative states."""
    epoch: str
    """When the relative states hold, if a file says."""
    warnings: list[FileWarning]

    def properties(self) -> dict[str, Any]:
        """The `model_options` for drag and radiation pressure that the files have in full."""
        options: dict[str, Any] = {}
        if self.chief and self.chief.properties:
            options["chief_spacecraft"] = self.chief.properties
        each = [craft.properties for craft in self.deputies]
        if each and all(each) and "values" not in self.fields["deputies"]:
            options["deputy_spacecraft"] = each
        return options


def read_formation(
    chief: TextFile | None, deputies: Sequence[TextFile], needs_deputies: bool = True
) -> Formation:
    """A CDM gives its first object as a chief and its second as a deputy, if one is needed."""
    formation = Formation({}, None, [], "", [])
    given = [(file, read_contents(file)) for file in deputies]
    if chief:
        contents = read_contents(chief)
        if not contents.crafts:
            raise chief.error(None, "has no frame column, so it can give deputies but not a chief")
        if len(contents.crafts) > 1 and not contents.is_conjunction:
            raise chief.error(None, f"holds {len(contents.crafts)} orbits; give the chief's alone")
        formation.chief = contents.crafts[0]
        formation.fields["chief"] = dict(formation.chief.orbit)
        formation.warnings += contents.warnings
        if contents.is_conjunction and needs_deputies and not given:
            given = [(chief, contents)]
    batches: list[Contents] = []
    for file, contents in given:
        formation.deputies += contents.crafts[1:] if contents.is_conjunction else contents.crafts
        formation.warnings += contents.warnings
        if contents.values is None:
            continue
        if formation.deputies:
            raise file.error(None, "relative states are numbered first, so list this file first")
        batches.append(contents)
        if (contents.coordinates, contents.epoch) != (batches[0].coordinates, batches[0].epoch):
            raise file.error(None, "has other coordinates or another epoch than the first batch")
    if given:
        formation.fields["deputies"] = {"orbits": [each.orbit for each in formation.deputies]}
    if batches:
        formation.epoch = batches[0].epoch
        formation.fields["deputies"].update(
            coordinates=batches[0].coordinates,
            values=np.concatenate([np.asarray(each.values) for each in batches]),
        )
    formation.warnings = list({each.args: each for each in formation.warnings}.values())
    return formation


def load_spacecraft(
    chief: FilePath, deputies: FilePath | Sequence[FilePath] = (), *, properties: bool = False
) -> dict[str, Any]:
    """Read OEM, OPM, OMM, CDM, TLE or CSV files into a request's `chief` and `deputies`.

    A CDM alone gives both. `properties` adds the files' masses and areas as `model_options`, for
    numerical-full. Whatever else a file holds that is not used draws a `FileWarning`.
    """
    paths = [deputies] if isinstance(deputies, str | os.PathLike) else deputies
    formation = read_formation(TextFile.read(chief), [TextFile.read(each) for each in paths])
    for warning in formation.warnings:
        warnings.warn(warning, stacklevel=2)
    if formation.epoch:
        formation.fields["chief"]["start"] = formation.epoch
    if properties:
        formation.fields["model_options"] = formation.properties()
    return formation.fields
