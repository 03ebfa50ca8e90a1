from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fisherylib.claims.digits import agrees, beside, parse_number
from fisherylib.errors import InputError

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
SPELLINGS = [
    "{}e{}",
    "{} E{}",
    "{}×10^{}",
    "{} x 10^({})",
    "{}\u00a0×\u00a010^{{{}}}",
    r"{} \times 10^{}",
    "{}*^{}",
]


@given(
    st.integers(-(10**8), 10**8),
    st.integers(0, 8),
    st.integers(-40, 40),
    st.sampled_from("-−–"),
)
def test_every_spelling_keeps_the_value_and_its_digits(whole, places, exponent, minus):
    mantissa = f"{Decimal(whole).scaleb(-places):f}"
    spellings = [form.format(mantissa, exponent) for form in SPELLINGS]
    for text in [*spellings, f"{mantissa}×10{str(exponent).translate(SUPERSCRIPTS)}"]:
        number = parse_number(f"\u00a0{text.replace('-', minus)} ")
        assert number.as_tuple() == Decimal(whole).scaleb(exponent - places).as_tuple()
        value, unit = float(number), 10.0 ** (exponent - places)
        assert agrees(number, value + 0.99 * unit) and agrees(
            number, value - 0.99 * unit
        )
        assert not agrees(number, value + 1.01 * unit) and not agrees(
            number, value - 1.01 * unit
        )


@given(st.text("0123456789.,-+eEx×^() ", max_size=12) | st.text(max_size=12))
def test_any_text_is_a_finite_number_or_a_clear_error(text):
    try:
        assert parse_number(text).is_finite()
    except InputError as error:
        assert repr(text) in str(error)


@pytest.mark.parametrize(
    "text",
    [
        "1,234",
        "1,2",
        "1.2×103",
        "1 23",
        "1.2.3",
        "40%",
        "1/3",
        "nan",
        "inf",
        "1e999",
        "",
        "2²",
    ],
)
def test_ambiguous_numbers_are_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("400 000", "400000"),
        (".5", "0.5"),
        ("0.123 45", "0.12345"),
        ("1.2×10−3", "0.0012"),
    ],
)
def test_other_spellings(text, number):
    assert str(parse_number(text)) == number


@pytest.mark.parametrize(
    ("printed", "computed", "shown"),
    [
        ("22.10", 22.09523, "22.095"),
        ("0.00", -1e-17, "0.000"),
        ("1.2e-20", 1.234e-20, "1.23e-20"),
        ("1", 1e300, "1.000000000e+300"),
    ],
)
def test_a_computed_value_is_shown_with_one_more_place(printed, computed, shown):
    assert beside(Decimal(printed), computed) == shown
