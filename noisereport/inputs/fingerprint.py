"""A digest of a plant's inputs that does not depend on how the file was saved."""

import dataclasses
import hashlib
import json
from collections.abc import Mapping

from noisereport.inputs.plant import Plant

#: The fields of workbook format 1, which count even when blank. Any other counts only when it is
#: filled in, so that a new field changes no fingerprint, and no site is emailed again.
_FORMAT_1 = {
    "Plant": "machines locations controls barriers protectors workers settings",
    "Machine": "name x_m y_m level_dba description",
    "Location": "name x_m y_m measured_dba peak_dbc description",
    "Control": "machine name cost reduction_db group status",
    "Barrier": "name cost reductions_db status",
    "Protector": "name cost nrr_db snr_db h_db m_db l_db slc80_db attenuation_db kind",
    "Worker": "name threshold_shift",
    "Settings": "total_budget hpd_budget current_workers available_workers periods shift_h "
    "ambient_dba standard limit_dba exchange_rate_db derating c_minus_a_db safety_margin_db "
    "room_constant_m2 site currency assessor survey_date instrument calibration email_to",
}


def fingerprint(plant: Plant) -> str:
    """SHA-256, in hexadecimal, of every input value."""
    # Format 1 also hashed an empty list of notes.
    text = json.dumps(_inputs(plant) | {"notes": []}, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _inputs(record: object) -> dict[str, object]:
    assert dataclasses.is_dataclass(record)
    always = " ".join(_FORMAT_1.get(kind.__name__, "") for kind in type(record).__mro__).split()
    return {
        field.name: _canonical(value)
        for field in dataclasses.fields(record)
        for value in [getattr(record, field.name)]
        if field.compare and (field.name in always or value != field.default)
    }


def _canonical(value: object) -> object:
    if dataclasses.is_dataclass(value):
        return _inputs(value)
    if isinstance(value, Mapping):
        return {key: _canonical(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_canonical(item) for item in value]
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Spreadsheet programs differ in the digits they write past the fifteenth.
        return f"{value:.15g}"
    return value
