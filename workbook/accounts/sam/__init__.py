"""A user's social accounting matrix (SAM), recognised and prepared for a model."""

from workbook.accounts.sam.kinds import FACTORS, INSTITUTIONS, MARGINS, TAXES, AccountKind
from workbook.accounts.sam.prepare import prepare_sam
from workbook.accounts.sam.prepared import Account, Adjustment, PreparedSam

__all__ = [
    "FACTORS",
    "INSTITUTIONS",
    "MARGINS",
    "TAXES",
    "Account",
    "AccountKind",
    "Adjustment",
    "PreparedSam",
    "prepare_sam",
]
