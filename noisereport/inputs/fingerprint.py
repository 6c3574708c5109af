"""A digest of a plant's inputs that does not depend on how the file was saved."""

import dataclasses
import hashlib
import json

from noisereport.inputs.plant import Plant


def fingerprint(plant: Plant) -> str:
    """SHA-256, in hexadecimal, of every input value."""
    inputs = dataclasses.asdict(dataclasses.replace(plant, notes=()))
    text = json.dumps(_canonical(inputs), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _canonical(value: object) -> object:
    if isinstance(value, dict):
        return {key: _canonical(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_canonical(item) for item in value]
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Spreadsheet programs differ in the digits they write past the fifteenth.
        return f"{value:.15g}"
    return value
