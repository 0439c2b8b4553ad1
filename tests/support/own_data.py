"""The invented Eurostat table of `examples/own-data`, to be edited and saved again."""

from pathlib import Path

import pandas as pd

from pysolver.tables import ReadOptions
from workbook.accounts.io_table import Log
from workbook.cgemini.own_data.book import read_table

EXAMPLES = Path(__file__).parents[2] / "examples" / "own-data"
TABLE = EXAMPLES / "invented_table.csv"
PRODUCTS = ["CPA_A01", "CPA_B", "CPA_C10-12", "CPA_C26", "CPA_D", "CPA_O"]


def table():
    return pd.read_csv(TABLE, index_col=0).astype(float)


def saved(content, path):
    """`content` is a DataFrame or the text of a CSV file."""
    if isinstance(content, str):
        path.write_text(content, encoding="utf-8")
    else:
        content.to_csv(path)
    return path


def read(folder, data=None, mapping=None, imports=None):
    """The accounts and the log, from DataFrames or CSV text."""
    given = {"data": table() if data is None else data, "mapping": mapping, "imports": imports}
    paths = [None if v is None else saved(v, folder / f"{name}.csv") for name, v in given.items()]
    log = Log()
    return read_table(*paths, ReadOptions(), log), log


def split_by_origin():
    """The domestic table and the imports, if every use has the product's import share."""
    total = table()
    share = (total.loc["P7"] / total.loc["TS_BP"])[PRODUCTS]
    imports = total.loc[[*PRODUCTS, "CPA_U"]].mul(share, axis=0).fillna(0)
    domestic = total.drop(["P7", "TS_BP", "TOTAL"])
    domestic.loc[imports.index] -= imports
    domestic.loc["IMP"] = imports.sum()
    return domestic, imports
