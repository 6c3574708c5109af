"""Something to tell the reader, before it is put into words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Message:
    """A code with the arguments of its sentence."""

    code: str
    arguments: Mapping[str, Any] = field(default_factory=dict)
    #: The program that it is about; None for today, or for the whole plant.
    procedure: str | None = None
