"""An invented SAM with every kind of account, to be edited and saved in any layout."""

import pandas as pd

from workbook.accounts.sam import prepare_sam

# By payer. GDP is 2,750 in factors and 380 in taxes.
PAYMENTS = {
    "aagr": {"cagr": 100, "cind": 200, "flab": 500, "fcap": 250, "flnd": 150, "atax": 20},
    "aind": {"cagr": 400, "cind": 1300, "csrv": 100, "flab": 800, "fcap": 600, "atax": 40},
    "asrv": {"cind": 150, "flab": 300, "fcap": 150},
    "cagr": {"aagr": 1170, "trc": 60, "stax": 30, "mtax": 10, "row": 100},
    "cind": {"aind": 3240, "trc": 140, "stax": 180, "mtax": 70, "row": 800},
    "csrv": {"asrv": 600, "stax": 30},
    "trc": {"csrv": 200},
    "flab": {"hhd-r": 600, "hhd-u": 1000},
    "fcap": {"ent": 700, "hhd-u": 250, "row": 50},
    "flnd": {"hhd-r": 150},
    "ent": {"hhd-u": 400, "dtax": 100, "s-i": 200},
    "hhd-r": {"aagr": 50, "cagr": 320, "cind": 350, "csrv": 50, "dtax": 10, "s-i": 20},
    "hhd-u": {"cagr": 380, "cind": 900, "csrv": 130, "dtax": 140, "s-i": 100, "row": 30},
    "gov": {"cind": 330, "csrv": 150, "hhd-r": 50, "s-i": 100},
    "atax": {"gov": 60},
    "stax": {"gov": 240},
    "mtax": {"gov": 80},
    "dtax": {"gov": 250},
    "s-i": {"cind": 650, "dstk": 20},
    "dstk": {"cagr": 20},
    "row": {"cagr": 150, "cind": 550, "hhd-u": 30, "s-i": 250},
}
KINDS = {
    **dict.fromkeys(["aagr", "aind", "asrv"], "activity"),
    **dict.fromkeys(["cagr", "cind", "csrv"], "commodity"),
    "trc": "margin",
    "flab": "labour",
    "fcap": "capital",
    "flnd": "land",
    "ent": "enterprise",
    "hhd-r": "household",
    "hhd-u": "household",
    "gov": "government",
    "atax": "tax_activity",
    "stax": "tax_sales",
    "mtax": "tax_import",
    "dtax": "tax_direct",
    "s-i": "saving",
    "dstk": "stocks",
    "row": "world",
}


def square(payments=None):
    payments = payments or PAYMENTS
    return pd.DataFrame(payments, dtype=float).reindex(list(payments)).fillna(0)


def with_loop(amount, *accounts, table=None):
    """Each account pays the next one more, and the last pays the first: the SAM stays balanced."""
    table = square() if table is None else table.copy()
    labels = list(dict.fromkeys([*table.index, *accounts]))
    table = table.reindex(index=labels, columns=labels).fillna(0)
    for payer, payee in zip(accounts, [*accounts[1:], accounts[0]], strict=True):
        table.loc[payee, payer] += amount
    return table


def renamed(table, labels):
    return table.set_axis(labels).set_axis(labels, axis=1)


def prepared(folder, table=None, options=None, **texts):
    """`texts` are the other tables, as CSV."""
    (square() if table is None else table).to_csv(folder / "sam.csv")
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    paths = {name: folder / f"{name}.csv" for name in texts}
    return prepare_sam(folder / "sam.csv", options=options, **paths)


def frame(sam):
    return pd.DataFrame(sam.values, sam.labels, sam.labels)
