"""A zip package: its parts, their content types, and the relationships between them."""

import functools
import io
import itertools
import posixpath
import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from typing import IO
from urllib.parse import unquote
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from lxml import etree

from noisereport.workbook.ooxml.markup import Element, NotEditableError, parse, remove, serialize

#: The package itself, as the source of relationships.
ROOT = ""

_CONTENT_TYPES_PART = "[Content_Types].xml"
_CONTENT_TYPES = "{http://schemas.openxmlformats.org/package/2006/content-types}"
_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
_RELATIONSHIPS_CONTENT_TYPE = "application/vnd.openxmlformats-package.relationships+xml"
#: What Excel stamps on every entry. With no clock in it, equal results give equal bytes.
ENTRY_TIME = (1980, 1, 1, 0, 0, 0)


@dataclass(frozen=True)
class Relationship:
    """A link from one part to another part of the package."""

    id: str
    type: str
    part: str

    @property
    def kind(self) -> str:
        """The last word of the type, such as "worksheet"."""
        return self.type.rpartition("/")[2]


@functools.lru_cache(maxsize=4096)
def _key(part: str) -> str:
    """Part names are equal whatever their letter case and percent-encoding."""
    return _slashed(unquote(part)).lstrip("/").lower()


def _slashed(name: str) -> str:
    """Some Windows programs write backslashes in a zip's names. Excel reads them."""
    return name.replace("\\", "/")


def _relationships_part(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")


class Package:
    """An open package. Only the parts passed to `edit`, `write` or `delete` change."""

    def __init__(self, data: bytes) -> None:
        self._zip = ZipFile(io.BytesIO(data))
        self._entries = {_key(entry.filename): entry for entry in self._zip.infolist()}
        if len(self._entries) < len(self._zip.infolist()):
            raise NotEditableError("holds two parts of the same name")
        self._changed: dict[str, bytes | Element] = {}
        self._parsed: dict[str, Element] = {}
        self._deleted: set[str] = set()

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._entries and _key(part) not in self._deleted

    def open(self, part: str) -> IO[bytes]:
        """A part as a stream, since a user's sheet may be far larger than its zip."""
        if part not in self:
            raise NotEditableError(f"lacks its part {part}")
        content = self._changed.get(_key(part))
        if content is None:
            return self._zip.open(self._entries[_key(part)])
        return io.BytesIO(content if isinstance(content, bytes) else serialize(content))

    def read(self, part: str) -> bytes:
        """A part's bytes."""
        with self.open(part) as stream:
            return stream.read()

    def xml(self, part: str) -> Element:
        """A part's XML, to look at."""
        key = _key(part)
        if key not in self._parsed or part not in self:
            self._parsed[key] = parse(self.read(part))
        return self._parsed[key]

    def edit(self, part: str) -> Element:
        """A part's XML, whose changes will be saved."""
        root = self._changed[_key(part)] = self.xml(part)
        return root

    def write(self, part: str, content: bytes | Element, content_type: str) -> None:
        """Add or replace a part."""
        key = _key(part)
        self._entries.setdefault(key, ZipInfo(part, ENTRY_TIME))
        self._deleted.discard(key)
        self._changed[key] = content
        self._parsed.pop(key, None)
        if self.content_type(part) != content_type:
            self._forget_content_type(part)
            declaration = {"PartName": f"/{part}", "ContentType": content_type}
            types = self.edit(_CONTENT_TYPES_PART)
            etree.SubElement(types, f"{_CONTENT_TYPES}Override", declaration)

    def delete(self, part: str) -> None:
        """Remove a part, with its content type and its own relationships."""
        self._deleted |= {_key(name) for name in (part, _relationships_part(part)) if name in self}

    def free_name(self, like: str) -> str:
        """An unused part name: xl/charts/chart4.xml, say, for xl/charts/chart1.xml."""
        stem, extension = posixpath.splitext(like)
        names = (f"{stem.rstrip('0123456789')}{n}{extension}" for n in itertools.count(1))
        return next(n for n in names if n not in self and _relationships_part(n) not in self)

    def content_type(self, part: str) -> str:
        """A part's declared content type; empty if it has none."""
        types = self.xml(_CONTENT_TYPES_PART)
        extension = _key(part).rpartition(".")[2]
        defaults = types.iterchildren(f"{_CONTENT_TYPES}Default")
        declarations = [
            *self._overrides(types, part),
            *(item for item in defaults if item.get("Extension", "").lower() == extension),
        ]
        return declarations[0].get("ContentType", "") if declarations else ""

    def _forget_content_type(self, part: str) -> None:
        for override in self._overrides(self.edit(_CONTENT_TYPES_PART), part):
            remove(override)

    @staticmethod
    def _overrides(types: Element, part: str) -> list[Element]:
        key = _key(part)
        overrides = types.iterchildren(f"{_CONTENT_TYPES}Override")
        return [item for item in overrides if _key(item.get("PartName", "")) == key]

    def relationships(self, source: str) -> list[Relationship]:
        """The links from a part to other parts; links to the outside are left out."""
        if _relationships_part(source) not in self:
            return []
        folder = posixpath.dirname(source)
        return [
            Relationship(
                link.get("Id", ""),
                link.get("Type", ""),
                self._spelling(posixpath.join("/", folder, _slashed(link.get("Target", "")))),
            )
            for link in self.xml(_relationships_part(source)).iterchildren("*")
            if link.get("TargetMode") != "External"
        ]

    def _spelling(self, path: str) -> str:
        """The one spelling of a part's name, however a link spells it: that of its zip entry."""
        key = _key(posixpath.normpath(path))
        return _slashed(self._entries[key].filename).lstrip("/") if key in self._entries else key

    def related(self, source: str, kind: str) -> Relationship | None:
        """A part's first link of one kind."""
        return next((link for link in self.relationships(source) if link.kind == kind), None)

    def relate(self, source: str, link_type: str, part: str, link_id: str | None = None) -> str:
        """Link one part to another, and return the link's id."""
        name = _relationships_part(source)
        if name not in self:
            empty = f'<Relationships xmlns="{_RELATIONSHIPS}"/>'.encode()
            self.write(name, empty, _RELATIONSHIPS_CONTENT_TYPE)
        links = self.edit(name)
        taken = {link.get("Id") for link in links}
        link_id = link_id or next(f"rId{n}" for n in itertools.count(1) if f"rId{n}" not in taken)
        target = posixpath.relpath(f"/{part}", f"/{posixpath.dirname(source)}")
        attributes = {"Id": link_id, "Type": link_type, "Target": target}
        etree.SubElement(links, f"{{{_RELATIONSHIPS}}}Relationship", attributes)
        return link_id

    def unrelate(self, source: str, link_id: str) -> None:
        """Remove a link."""
        for link in self.edit(_relationships_part(source)).findall("*"):
            if link.get("Id") == link_id:
                remove(link)

    def reachable(self, start: Iterable[str], avoiding: Iterable[str] = ()) -> set[str]:
        """The parts that links lead to from `start`, without passing through `avoiding`."""
        found, avoided, pending = set[str](), set(avoiding), list(start)
        while pending:
            part = pending.pop()
            if part not in found and part not in avoided:
                found.add(part)
                pending += [link.part for link in self.relationships(part)]
        return {part for part in found if part in self}

    def to_bytes(self) -> bytes:
        """The package as a zip, with its parts in their old order."""
        for key in self._deleted:
            self._forget_content_type(key)
        buffer = io.BytesIO()
        with ZipFile(buffer, "w") as output:
            output.comment = self._zip.comment
            for key, old in self._entries.items():
                if key not in self._deleted:
                    entry = ZipInfo(_slashed(old.filename), old.date_time)
                    entry.compress_type = ZIP_STORED if old.is_dir() else ZIP_DEFLATED
                    with self.open(key) as source, output.open(entry, "w") as target:
                        shutil.copyfileobj(source, target)
        return buffer.getvalue()
