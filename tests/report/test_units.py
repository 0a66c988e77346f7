"""Printed numbers. Every expected value is derived by hand."""

import pytest

from windstudy.report.blocks import Column, Section, Table, with_total
from windstudy.report.document import ROUNDED, assemble, printed
from windstudy.report.units import GIVEN, PERCENT, Unit, energy_unit, money_unit

MILLIONS = Unit("M EUR", 2, 1e6)


@pytest.mark.parametrize(
    ("unit", "value", "text"),
    [
        (MILLIONS, 1_234_567_890, "1,234.57"),
        (MILLIONS, -2_500_000, "−2.50"),
        (MILLIONS, -1.0, "0.00"),
        (MILLIONS, 1_355_000 - 1e-9, "1.36"),
        (MILLIONS, 1_355_000 + 1e-9, "1.36"),
        (MILLIONS, None, "–"),
        (MILLIONS, float("inf"), "–"),
        (MILLIONS.with_sign(), 50_000, "+0.05"),
        (PERCENT, 0.855, "85.5"),
        (GIVEN, 0.0324555, "0.0324555"),
        (GIVEN, 2_500_000.0, "2,500,000"),
        (GIVEN, 1e-6, "0.000001"),
    ],
)
def test_numbers_print_to_their_digits(unit, value, text):
    assert unit.number(value) == text


@pytest.mark.parametrize(
    ("currency", "amount", "text"),
    [
        ("EUR", 19.3e6, "19.30 M EUR"),
        ("€", 293.52e6, "293.5 M€"),
        ("JPY", 45.678e9, "45.68 bn JPY"),
        ("USD", 80e3, "80.00 k USD"),
        ("USD", 950, "950 USD"),
    ],
)
def test_money_takes_the_size_of_its_amounts(currency, amount, text):
    assert money_unit(currency, [amount, None]).text(amount).replace("\xa0", " ") == text


def test_a_small_turbine_keeps_its_digits():
    assert energy_unit([2.345]).number(2.345) == "2.35"


def test_digits_are_added_only_to_tell_values_apart():
    assert MILLIONS.resolving([[21.320e6, 21.322e6]]).digits == 3
    assert MILLIONS.resolving([[21.32e6, 21.32e6, 7e6]]).digits == 2


@pytest.mark.parametrize(
    ("each", "total", "note"), [(5219.6, "15,659", ROUNDED), (5220, "15,660", "")]
)
def test_equal_lines_print_alike_and_a_total_that_differs_has_a_note(each, total, note):
    columns = [Column("Turbine"), Column("Energy", Unit())]
    table = Table("t", "", columns, with_total(columns, [["line", each]] * 3, adds=[1]))
    (shown,) = assemble([Section("s", "", [table])]).chapters[0].blocks
    assert [printed(row.cells[1], Unit()) for row in shown.rows] == [*["5,220"] * 3, total]
    assert shown.note == note
