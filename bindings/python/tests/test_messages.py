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


def test_errors_and_warnings_name_keywords(tmp_path):
    with pytest.raises(gacc.LimitError, match='`encoding="auto"`.*`max_clauses=`'):
        gacc.Relation.table([[0, 0, 0], [0, 1, 0], [1, 1, 1]], encoding="tuple", max_clauses=1)
    (tmp_path / "t.csv").write_text("a,b\nX,1;2\n0,3\n1,4\n")
    with pytest.warns(gacc.ModelWarning) as caught:
        gacc.Model.read(tmp_path / "t.csv")
    text = " ".join(str(warning.message) for warning in caught)
    assert '`any=["X"]`' in text and "`lists=True`" in text
