"""CCSDS orbit (OEM, OPM, OMM) and conjunction (CDM) messages."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from relprop_client.files.conjunctions import check_miss_distance
from relprop_client.files.contents import Contents, Craft, FileWarning, frame_name
from relprop_client.files.keywords import ROW, VERSION, Block, Entry, quantity
from relprop_client.files.text import TextFile, shown

_STATE = {"X": "km", "Y": "km", "Z": "km", "X_DOT": "km/s", "Y_DOT": "km/s", "Z_DOT": "km/s"}
_COVARIANCE = re.compile(r"COVARIANCE_START|COV_REF_FRAME|C[XYZRTN](_?DOT)?_[XYZRTN](_?DOT)?")
_KNOWN = re.compile(
    r"CREATION_DATE|ORIGINATOR|MESSAGE_ID|CLASSIFICATION(_TYPE)?|OBJECT_(NAME|ID)|CENTER_NAME"
    r"|REF_FRAME(_EPOCH)?|TIME_SYSTEM|(USEABLE_)?(START|STOP)_TIME|INTERPOLATION(_DEGREE)?|EPOCH"
    r"|[XYZ](_D?DOT)?|SEMI_MAJOR_AXIS|ECCENTRICITY|INCLINATION|RA_OF_ASC_NODE|ARG_OF_PERICENTER"
    r"|(TRUE|MEAN)_ANOMALY|GM|MASS|(SOLAR_RAD|DRAG)_(AREA|COEFF)|MEAN_ELEMENT_THEORY|BSTAR"
    r"|MEAN_MOTION(_D?DOT)?|EPHEMERIS_TYPE|NORAD_CAT_ID|ELEMENT_SET_NO|REV_AT_EPOCH|MAN_\w+"
    r"|USER_?DEFINED\w*|META_(START|STOP)|COVARIANCE_STOP"
)
_ROW_TIME = re.compile(r"(\S+(?: \d\d:\S+)?)\s*(.*)")
_ROW_VALUE = re.compile(r"[^\s\[]+(?:\s*\[[^\]]{0,20}\])?|\[")


def read_ccsds(file: TextFile, entries: Iterable[Entry]) -> Contents:
    """Every message in a file."""
    messages: list[tuple[str, list[Entry]]] = []
    for entry in entries:
        if version := VERSION.fullmatch(entry.key):
            messages.append((version[1], [entry]))
        elif messages:
            messages[-1][1].append(entry)
    if not messages:
        raise file.error(None, "holds no CCSDS OEM, OPM, OMM or CDM")
    contents = Contents()
    for kind, (first, *rest) in messages:
        if kind == "CDM":
            if len(messages) > 1:
                raise file.error(first.line, "a CDM shares this file with other messages; split it")
            contents.crafts = _cdm(file, first.line, rest, contents.warnings)
            contents.is_conjunction = True
        elif kind == "OEM":
            contents.crafts += _oem(file, first.line, rest, contents.warnings)
        elif kind in ("OPM", "OMM"):
            block = Block(file, first.line, kind)
            for entry in rest:
                if not entry.key.startswith(("MAN_", "USER")):
                    block.add(entry)
            orbit = _dated_state(block, "EPOCH", block.scale()) if kind == "OPM" else _omm(block)
            _require_earth(block, "CENTER_NAME")
            names = block.text("OBJECT_NAME"), block.text("OBJECT_ID")
            contents.crafts.append(Craft(orbit, *names, _properties(block)))
        else:
            raise file.error(
                first.line, f"a CCSDS {kind} is not supported; give an OEM, OPM, OMM or CDM"
            )
    every = [entry for _, own in messages for entry in own[1:] if entry.key != ROW]
    contents.warnings += _unused(file, every, check_spelling=not contents.is_conjunction)
    return contents


def _unused(file: TextFile, entries: list[Entry], check_spelling: bool) -> Iterator[FileWarning]:
    lines: dict[str, int] = {}
    for entry in entries:
        lines.setdefault(entry.key, entry.line)
    covariance = [key for key in lines if _COVARIANCE.fullmatch(key)]
    burns = [key for key in lines if key.startswith("MAN_")]
    unknown = [key for key in lines if key not in covariance and not _KNOWN.fullmatch(key)]
    if burns:
        yield FileWarning(
            "MANOEUVRES_IGNORED",
            f"{file.name}, line {lines[burns[0]]}: its manoeuvres are not applied, so results are "
            "wrong beyond a burn; give a deputy's as manoeuvres in a scenario",
        )
    if covariance:
        yield FileWarning(
            "COVARIANCE_IGNORED",
            f"{file.name}, line {lines[covariance[0]]}: its covariance is not used",
        )
    if unknown and check_spelling:
        yield FileWarning(
            "KEYWORD_IGNORED",
            f"{file.name}, line {lines[unknown[0]]}: {shown(', '.join(unknown[:9]))} is not a "
            "keyword that is read; check its spelling",
        )


def _require_earth(block: Block, key: str) -> None:
    line, _, centre = block[key]
    if centre.upper() != "EARTH":
        raise block.file.error(
            line,
            f"{key} is {shown(centre)}, and files must be centred on the Earth; for another body, "
            "give states and central_body in a scenario",
        )


def _frame(block: Block, scale: str) -> dict[str, str]:
    line, _, name = block["REF_FRAME"]
    fields = {"frame": frame_name(block.file, line, name)}
    if "REF_FRAME_EPOCH" in block and fields["frame"] == "itrf":
        raise block.file.error(
            block["REF_FRAME_EPOCH"].line,
            "an ITRF held still at REF_FRAME_EPOCH is not supported; remove it if the frame turns",
        )
    if "REF_FRAME_EPOCH" in block and fields["frame"] in ("tod", "teme"):
        fields["frame_epoch"] = block.epoch("REF_FRAME_EPOCH", scale)
    return fields


def _dated_state(block: Block, epoch_key: str, scale: str) -> dict[str, Any]:
    state = [block.number(key, unit) for key, unit in _STATE.items()]
    return {
        "cartesian": {"position_m": state[:3], "velocity_mps": state[3:]},
        "epoch": block.epoch(epoch_key, scale),
        **_frame(block, scale),
    }


def _properties(block: Block) -> dict[str, float] | None:
    keys = {
        "mass_kg": ("MASS", "kg"),
        "drag_area_m2": ("DRAG_AREA", "m**2"),
        "drag_coefficient": ("DRAG_COEFF", ""),
        "srp_area_m2": ("SOLAR_RAD_AREA", "m**2"),
        "srp_coefficient": ("SOLAR_RAD_COEFF", ""),
    }
    if all(key in block for key, _ in keys.values()):
        return {name: block.number(*key) for name, key in keys.items()}
    if "CD_AREA_OVER_MASS" in block and "CR_AREA_OVER_MASS" in block:
        # Only these ratios act, so they stand as the areas of one kilogram.
        drag, light = (block.number(f"{each}_AREA_OVER_MASS", "m**2/kg") for each in ("CD", "CR"))
        return dict(zip(keys, (1.0, drag, 1.0, light, 1.0), strict=True))
    return None


def _omm(block: Block) -> dict[str, Any]:
    line, _, theory = block["MEAN_ELEMENT_THEORY"]
    if theory.upper() not in ("SGP4", "SGP/SGP4"):
        raise block.file.error(
            line, f"mean elements of {shown(theory)} are not supported; give SGP4's, or an OPM"
        )
    if block.text("EPHEMERIS_TYPE").upper() not in ("", "0", "2", "3", "SGP4"):
        raise block.file.error(block["EPHEMERIS_TYPE"].line, "this EPHEMERIS_TYPE is not SGP4's")
    if _frame(block, block.scale()) != {"frame": "teme"}:
        raise block.file.error(block["REF_FRAME"].line, "SGP4 elements must be in TEME of date")
    elements = {
        "epoch": block.epoch("EPOCH", block.scale()),
        "mean_motion_radps": block.number("MEAN_MOTION", "rev/day"),
        "eccentricity": block.number("ECCENTRICITY"),
        "inclination_rad": block.number("INCLINATION", "deg"),
        "raan_rad": block.number("RA_OF_ASC_NODE", "deg"),
        "argument_of_periapsis_rad": block.number("ARG_OF_PERICENTER", "deg"),
        "mean_anomaly_rad": block.number("MEAN_ANOMALY", "deg"),
        "bstar_per_earth_radius": block.number("BSTAR", "1/er"),
    }
    return {"sgp4": elements}


def _cdm(
    file: TextFile, line: int, entries: list[Entry], warnings: list[FileWarning]
) -> list[Craft]:
    blocks = [Block(file, line, "CDM")]
    for entry in entries:
        if entry.key == "OBJECT":
            blocks.append(Block(file, entry.line, "object"))
        if not entry.key.startswith("USER"):
            blocks[-1].add(entry)
    header, *objects = blocks
    objects.sort(key=lambda each: each.text("OBJECT").upper())
    if [each.text("OBJECT").upper() for each in objects] != ["OBJECT1", "OBJECT2"]:
        raise file.error(line, "this CDM must have OBJECT1 and OBJECT2, once each")
    crafts = []
    for block in objects:
        if "ORBIT_CENTER" in block:
            _require_earth(block, "ORBIT_CENTER")
        block.add(header["TCA"])
        names = block.text("OBJECT_NAME"), block.text("INTERNATIONAL_DESIGNATOR")
        # The standard puts every time of a CDM in UTC.
        crafts.append(Craft(_dated_state(block, "TCA", "UTC"), *names, _properties(block)))
    warnings += check_miss_distance(header, crafts)
    return crafts


def _oem(
    file: TextFile, line: int, entries: list[Entry], warnings: list[FileWarning]
) -> list[Craft]:
    parts: list[tuple[Block, list[Entry]]] = []
    section, opened_at = "", line
    for entry in entries:
        if entry.key in ("META_START", "COVARIANCE_START") and not section:
            section, opened_at = entry.key.removesuffix("_START"), entry.line
            if section == "META":
                parts.append((Block(file, entry.line, "segment"), []))
        elif entry.key == f"{section}_STOP":
            section = ""
        elif section and entry.key.endswith("_START"):
            break
        elif section == "META":
            parts[-1][0].add(entry)
        elif not section and parts:
            parts[-1][1].append(entry)
        elif not section and entry.key == ROW:
            raise file.error(entry.line, "these numbers come before any META_START")
    if section:
        raise file.error(opened_at, f"this {section}_START has no {section}_STOP")
    if not parts:
        raise file.error(line, "this OEM has no segment; it may have been cut short")
    crafts: dict[tuple[str, str], Craft] = {}
    for block, data in parts:
        names = block.text("OBJECT_NAME"), block.text("OBJECT_ID")
        craft = Craft({"ephemeris": {"segments": []}}, *names)
        craft = crafts.setdefault((names[0].upper(), names[1].upper()), craft)
        craft.orbit["ephemeris"]["segments"].append(_segment(block, data, warnings))
    return list(crafts.values())


def _segment(block: Block, data: list[Entry], warnings: list[FileWarning]) -> dict[str, Any]:
    _require_earth(block, "CENTER_NAME")
    file, scale = block.file, block.scale()
    segment: dict[str, Any] = dict(_frame(block, scale))
    times: list[str] = []
    states: list[list[float]] = []
    for line, time, state in _samples(file, data):
        if times and time <= times[-1]:
            if (time, state) == (times[-1], states[-1]):
                continue
            raise file.error(
                line,
                f"{time} is not after the epoch before it; sort the states, and begin a new "
                "segment at a burn",
            )
        times.append(time)
        states.append(state)
    if not times:
        raise file.error(block.line, "the segment that starts here has no states")
    for name, key in (("usable_start", "USEABLE_START_TIME"), ("usable_stop", "USEABLE_STOP_TIME")):
        if key in block:
            segment[name] = block.epoch(key, scale)
    # To the second, because writers round these differently.
    if "STOP_TIME" in block and times[-1][:19] < block.epoch("STOP_TIME", scale)[:19]:
        message = (
            f"{file.name}, line {block['STOP_TIME'].line}: the states end at {times[-1]}, before "
            "STOP_TIME; the file may have been cut short"
        )
        warnings.append(FileWarning("EPHEMERIS_ENDS_EARLY", message))
    return {**segment, "epochs": [f"{each} {scale}" for each in times], "values": np.array(states)}


def _samples(file: TextFile, data: list[Entry]) -> Iterator[tuple[int, str, list[float]]]:
    """From KVN's rows or from XML's state vectors. Accelerations add nothing to dense states."""
    vectors: list[Block] = []
    for entry in data:
        if entry.key == ROW:
            yield _row(file, entry.line, entry.value)
        elif entry.key == "EPOCH" or (vectors and entry.key[0] in "XYZ"):
            if entry.key == "EPOCH":
                vectors.append(Block(file, entry.line, "state vector"))
            vectors[-1].add(entry)
        else:
            raise file.error(entry.line, f"{shown(entry.key)} does not belong among the states")
    for block in vectors:
        state = [block.number(key, unit) for key, unit in _STATE.items()]
        yield block.line, file.time(block.line, block["EPOCH"].value, "EPOCH"), state


def _row(file: TextFile, line: int, text: str) -> tuple[int, str, list[float]]:
    time, rest = next(_ROW_TIME.finditer(text)).groups()
    values = _ROW_VALUE.findall(rest)
    if len(values) not in (6, 9):
        raise file.error(
            line, f"has {len(values)} values after its epoch; give 6, or 9 with accelerations"
        )
    state = [
        quantity(file, Entry(line, key, value), unit)
        for (key, unit), value in zip(_STATE.items(), values, strict=False)
    ]
    return line, file.time(line, time, "the epoch"), state
