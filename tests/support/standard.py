"""An invented economy for the standard model's tests, with a figure for every kind of input."""

import workbook
from harness.sams import invented_sam, write_csv
from tests.support.standard_reference import Reference

SAM = invented_sam()
PARAMETERS = {
    "SIGMAQ": 1.7, "SIGMAQ[c1]": 1, "SIGMAQ[c2]": 0, "SIGMAT[c1]": 0, "SIGMAT[c4]": 3.5,
    "ELASAC[c1]": 1, "ELASAC[c2]": 4, "PRODELAS[a1]": 1, "PRODELAS[a4]": 1.3, "PRODELAS[a5]": 0,
    "PRODELAS2[a1]": 0.4, "PRODELAS2[a2]": 1, "SIGMAVE": 0.5, "SIGMAVE[a4]": 0, "SIGMAEN": 0.7,
    "FRISCH[hhd1]": -1, "FRISCH[hhd2]": -3, "LESELAS1[c1]": 0.6, "LESELAS1[c4,hhd2]": 1.4,
    "LESELAS2": 0.5, "SHRHOME[a1,c1,hhd1]": 0.3, "SHRHOME[a1,c2,hhd1]": 0.7,
    "QFBASE[flnd,a1]": 500, "QFBASE[flnd,a2]": 900, "ENERGY[c2]": 1, "ENERGY[c6]": 1,
    "ENERGY[c1]": 0, "CO2A[c2,a1]": 300, "CO2A[c6,a1]": 200, "CO2A[c1,a1]": 100,
    "CO2H[c6,hhd1]": 250, "CO2H[c2,hhd1]": 150,
}  # fmt: skip


def new_book(folder, sam=SAM, parameters=PARAMETERS, **options):
    return workbook.new(
        "standard",
        folder / "study.xlsx",
        data=sam.write(folder / "sam.csv"),
        parameters=write_csv(folder / "data.csv", [("key", "value"), *parameters.items()]),
        **options,
    )


def reference(further=(), flows=SAM.flows):
    return Reference(SAM.kinds, flows, PARAMETERS | dict(further))


def as_changes(entries):
    return [
        f"{key}*={entry[1:]}" if str(entry).startswith("*") else f"{key}={entry}"
        for key, entry in entries.items()
    ]
