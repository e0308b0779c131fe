"""Reads an ERP export, maps it to PlanProof's tables by a profile, and checks it."""

from planproof_etl.export import Export, read_export
from planproof_etl.options import Options

__all__ = ["Export", "Options", "read_export"]
