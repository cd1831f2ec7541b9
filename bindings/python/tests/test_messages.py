"""Messages name options by Python's keywords."""

import pytest

import gacc
from gacc._options import with_keywords


@pytest.mark.parametrize(
    ("rust", "python"),
    [
        ("CompileOptions::max_clauses", "max_clauses="),
        ("CompileOptions::deadline", "timeout="),
        ("VerifyOptions::effort", "effort="),
        ("CompileOptions::encoding = None", 'encoding="auto"'),
        ('ReadOptions::any = ["X"]', 'any=["X"]'),
        (r'ReadOptions::any = ["true `A::B` \" ]"]', r'any=["true `A::B` \" ]"]'),
        ("ReadOptions::lists = true", "lists=True"),
        ("ReadOptions::cnf_as = CnfAs::NonBinary", 'cnf_as="nonbinary"'),
        ("ReadOptions::sheets = Sheets::All", 'sheets="all"'),
        ("ReadOptions::sheets = Sheets::Named(...)", "sheets=[...]"),
        ('ReadOptions::sheets = Sheets::Named(["A"])', 'sheets=["A"]'),
        ('ReadOptions::matrix = "NAME"', 'matrix="NAME"'),
        ("ReadOptions::length = N", "length=N"),
        ("compile_library", "gacc.library"),
        ("lists = true", "lists = true"),
    ],
)
def test_options_become_keywords(rust, python):
    assert with_keywords(f"set `{rust}`, or `{rust}` true") == f"set `{python}`, or `{python}` true"
