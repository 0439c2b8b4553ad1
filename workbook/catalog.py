"""The models that we ship: what each is, its committed workbook, and what builds it."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path

from pysolver.book.host import FilePath
from pysolver.errors import BadInput, FileError


@dataclass(frozen=True)
class ModelInfo:
    name: str
    description: str
    file: str
    """The committed workbook, relative to this package."""
    builder: str
    """`module:function`. The function returns a `Model`, and may take `data` and `mapping`.

    A book that is not made of a `Model` has a function that takes `path` and writes it there.
    """
    listed: bool = True
    """Off for an example book that `new` should make but `models` should not offer."""

    @property
    def path(self) -> Path:
        return Path(__file__).parent / self.file


CATALOG = (
    ModelInfo(
        "cgemini",
        "Révész and Zalai's five-sector model of Hungary, with six macro closures",
        "CGEMini.xlsx",
        "workbook.cgemini.model:cgemini",
    ),
    ModelInfo(
        "hungary1994",
        "Révész's model of Hungary in 1994, with emission taxes, caps and abatement",
        "Hungary1994.xlsx",
        "workbook.hungary1994.model:hungary1994",
    ),
    ModelInfo(
        "czech-agriculture",
        "Recursive-dynamic model of Czech farming and the EU's farm payments",
        "CzechAgriculture.xlsx",
        "workbook.czech.model:czech_agriculture",
    ),
    ModelInfo(
        "walras-cassel",
        "Teaching ladder 1: three sectors with fixed labour and capital coefficients",
        "ladder/WalrasCassel.xlsx",
        "workbook.ladder.models:walras_cassel",
    ),
    ModelInfo(
        "walras-cassel-io",
        "Teaching ladder 2: adds intermediate inputs",
        "ladder/WalrasCasselIO.xlsx",
        "workbook.ladder.models:walras_cassel_io",
    ),
    ModelInfo(
        "cobb-douglas",
        "Teaching ladder 3: labour and capital substitute for each other",
        "ladder/CobbDouglas.xlsx",
        "workbook.ladder.models:cobb_douglas",
    ),
    ModelInfo(
        "cobb-douglas-io",
        "Teaching ladder 4: Cobb-Douglas with intermediate inputs",
        "ladder/CobbDouglasIO.xlsx",
        "workbook.ladder.models:cobb_douglas_io",
    ),
    ModelInfo(
        "ces-johansen",
        "Teaching ladder 5: CES value added with intermediate inputs",
        "ladder/CESJohansen.xlsx",
        "workbook.ladder.models:ces_johansen",
    ),
    ModelInfo(
        "government",
        "Teaching ladder 6: adds taxes, government, saving and investment",
        "ladder/Government.xlsx",
        "workbook.ladder.models:government",
    ),
    ModelInfo(
        "two-region",
        "Teaching ladder 7: two regions that trade, with transport costs",
        "ladder/TwoRegion.xlsx",
        "workbook.ladder.models:two_region",
    ),
    ModelInfo(
        "core-periphery",
        "Krugman's core-periphery model, with migration and its sustain and break points",
        "CorePeriphery.xlsx",
        "workbook.core_periphery.model:core_periphery",
    ),
    ModelInfo(
        "gmr",
        "Járosi's spatial model of Hungary's 20 counties, over 13 years",
        "GMR.xlsx",
        "workbook.gmr.model:gmr",
    ),
)


def models() -> tuple[ModelInfo, ...]:
    """The models that `new` can write, each with its `name` and `description`."""
    return tuple(info for info in CATALOG if info.listed)


def new(
    model: str,
    path: FilePath,
    *,
    data: FilePath | None = None,
    mapping: FilePath | None = None,
    overwrite: bool = False,
) -> Path:
    """Write a model's workbook: as shipped, or built on your `data`, aggregated by `mapping`."""
    from pysolver.xlsx.atomic import require_writable, write_atomically

    info, target = find(model), Path(path)
    tables = {name: t for name, t in (("data", data), ("mapping", mapping)) if t is not None}
    require_writable(target)
    if target.suffix.lower() != ".xlsx":
        raise FileError(
            f"{target}: the workbook's name must end in .xlsx, as {info.path.name} does."
        )
    if target.exists() and not overwrite:
        raise FileError(
            f"{target} already exists. Choose another name, or replace it with --force."
        )
    for table in tables.values():
        if target.exists() and os.path.exists(table) and target.samefile(table):
            raise FileError(f"{target} is the table to be read. Give the workbook another name.")
    if tables or not info.path.exists():
        build_book(info, target, **tables)
    else:
        write_atomically(target, info.path.read_bytes())
    return target


def find(model: str) -> ModelInfo:
    by_name = {info.name: info for info in CATALOG}
    name = model.strip().casefold().replace("_", "-")
    if name in by_name:
        return by_name[name]
    near = get_close_matches(name, by_name, n=3) or [each for each in by_name if name in each]
    advice = f"Did you mean {' or '.join(near)}?" if near else f"Choose from {', '.join(by_name)}."
    raise BadInput(f"There is no model called {model!r}. {advice} `cgesheet models` lists them.")


def build_book(info: ModelInfo, path: Path, **tables: FilePath) -> None:
    """Run a catalog entry's builder."""
    from workbook.builder import Model, build

    module, _, name = info.builder.partition(":")
    builder: Callable[..., object] = getattr(import_module(module), name)
    takes = inspect.signature(builder).parameters
    for option in tables.keys() - takes.keys():
        raise BadInput(
            f"The model {info.name} takes no --{option}. Leave the option out, "
            "and type your figures on the workbook's Data sheet."
        )
    made = builder(path=path, **tables) if "path" in takes else builder(**tables)
    if isinstance(made, Model):
        build(made, path)
