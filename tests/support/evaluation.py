"""Compute a formula with the engine, beside a few cells."""

from pysolver.book.address import parse_area
from pysolver.engine.calculator import Calculator
from tests.support.books import snapshot


def node(calculator, address):
    return int(calculator.cells.within(parse_area(address, "S"))[0])


def value(calculator, address):
    return calculator.value(node(calculator, address))


def values(calculator, address):
    return [calculator.value(each) for each in calculator.cells.within(parse_area(address, "S"))]


def evaluate(formula, cells=None, names=None):
    """The formula stands in S!Z2."""
    return value(Calculator(snapshot({"S": (cells or {}) | {"Z2": formula}}, names)), "Z2")
