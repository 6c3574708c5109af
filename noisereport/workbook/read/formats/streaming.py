"""Walk through an XML part in bounded time and memory."""

from collections.abc import Callable, Collection, Iterator
from typing import IO, Any

from lxml import etree

from noisereport.workbook.ooxml.markup import Element
from noisereport.workbook.read import limits

_CHUNK_BYTES = 1 << 18


def name_of(element: Element) -> str:
    """The name without its namespace, in which alone Strict Open XML differs."""
    return element.tag.rpartition("}")[2]


def elements(
    stream: IO[bytes],
    names: Collection[str],
    *,
    sheet: str | None = None,
    thin: Callable[[bytes], bytes] | None = None,
) -> Iterator[tuple[str, Element]]:
    """Each complete element with one of these names. It is emptied when the next is asked for.

    `thin` may cut what is of no interest out of every chunk but the first.
    """
    parser: Any = etree.XMLPullParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    seen = seen_when_emptied = 0
    with stream:
        while chunk := stream.read(_CHUNK_BYTES):
            parser.feed(thin(chunk) if thin and seen else chunk)
            for _, element in parser.read_events():
                if not seen and element.getroottree().docinfo.internalDTD is not None:
                    raise ValueError("a part has a document type, which the format forbids")
                seen += 1
                if (name := name_of(element)) in names:
                    yield name, element
                    element.clear()
                    while element.getprevious() is not None:
                        del element.getparent()[0]
                    seen_when_emptied = seen
            if seen > limits.MAX_ELEMENTS or seen - seen_when_emptied > limits.MAX_NESTED_ELEMENTS:
                limit = f"{limits.MAX_ELEMENTS:,} XML elements in one part"
                raise limits.too_large("The workbook holds too much", limit, sheet)
    parser.close()
