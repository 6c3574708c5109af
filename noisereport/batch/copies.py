"""Tells the copy that a sync client or a file manager made of a workbook from a site of its own."""

import re
from pathlib import PurePath

from noisereport.inputs.plant import Plant

_COPY = r"(?:copy|kopie|kopia|kopi|copie|copia|cópia|копия|コピー|副本|복사본|สำเนา)"
#: What is added to the original's name.
_ADDITIONS = (
    re.compile(r" ?\(\d+\)$"),  # Browsers and Google Drive
    re.compile(rf"(?: -)? {_COPY}(?: \(?\d+\)?)?$", re.IGNORECASE),  # Explorer and Finder
    re.compile(r"^Copy (?:\(\d+\) )?of ", re.IGNORECASE),
    re.compile(r" ?\([^()]*(?:conflict|konflikt|conflit)[^()]*\)$", re.IGNORECASE),  # Dropbox
    re.compile(r"(?:\.sync-|_)conflict-[\w-]+$"),  # Syncthing and ownCloud
)
#: OneDrive adds a computer's name: a NetBIOS name in capitals, or a Mac's, and perhaps a number.
_COMPUTER = re.compile(r"[A-Z0-9][A-Z0-9_-]{1,14}(?:-\d+)?|.*(?:MacBook|iMac|Mac mini).*")


def possible_originals(stem: str) -> list[str]:
    """The names of which this one may be a copy's, shortest first."""
    found = {addition.sub("", stem) for addition in _ADDITIONS}
    found |= {
        stem[: dash.start()]
        for dash in re.finditer("-", stem)
        if _COMPUTER.fullmatch(ending := stem[dash.end() :]) and re.search("[A-Z]", ending)
    }
    found -= {stem, ""}
    found |= {earlier for name in found for earlier in possible_originals(name)}
    return sorted(found, key=len)


def is_same_site(copy: Plant, copy_name: str, original: Plant, original_name: str) -> bool:
    """Whether two workbooks give the same Site, or none, and share most of their places."""
    sites = (copy.settings.site or "").casefold(), (original.settings.site or "").casefold()
    neither_names_one = is_named_after(copy, copy_name) and is_named_after(original, original_name)
    if sites[0] != sites[1] and not neither_names_one:
        return False
    places, original_places = _places(copy), _places(original)
    return 2 * len(places & original_places) > max(len(places), len(original_places))


def is_named_after(plant: Plant, file_name: str) -> bool:
    """Whether the site has its file's name, as it does when Site is blank."""
    return plant.settings.site == " ".join(PurePath(file_name).stem.split())


def _places(plant: Plant) -> set[str]:
    tables = (plant.locations, plant.jobs, plant.tasks)
    return {record.name.casefold() for table in tables for record in table}
