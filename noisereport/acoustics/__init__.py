"""Doses, uncertainty, halls, and the one sound field from which every level comes."""

from noisereport.acoustics.doses import MAX_DOSE, REFERENCE_DAY_H, allowed_hours, dose, twa_dba

__all__ = ["MAX_DOSE", "REFERENCE_DAY_H", "allowed_hours", "dose", "twa_dba"]
