"""Check a saved workbook against the file format's rules."""

from openxml_audit import OpenXmlValidator


def findings(path):
    """What openxml-audit objects to. Compare with the original's: most writers draw a few."""
    return [str(error) for error in OpenXmlValidator().validate(path).errors]
