"""Edits to a file's text. `tomllib` is the judge of what a text means."""

import difflib
import tomllib

import pytest
from hypothesis import given, strategies as st
from sections import EXAMPLES, ROOT

import slopefibre as sf
from slopefibre._files.toml_edit import edited

FILES = [*sorted(EXAMPLES.glob("*.toml")), ROOT / "tests" / "formats" / "format-1.toml"]
AWKWARD = '''# a = 1
title = """two
[lines] # and no comment"""
water.table = 3   # dotted
seismic = { horizontal = 0.1, vertical = 0 }
materials."a.b".cohesion = 1_000

[ground]
points = [
  [0, 0],   # toe
  [5, 'x]'],
  [9, 4],
]

[[loads]]
x = [1, 2]
[[loads]]   # lorry
x = [3, 4]
[loads.more]
y = 1
[project]
date = 2026-01-02
job = "no line end"'''


def change(text, *changes):
    return edited(text, tomllib.loads(text), changes)[0]


def paths(value, path=()):
    members = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, each in members:
        yield (*path, key), each
        yield from paths(each, (*path, key))


def leaves(text):
    return {path: value for path, value in paths(tomllib.loads(text)) if not isinstance(value, dict | list)}


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_any_number_changes_on_its_own_line_alone(file):
    text = file.read_text(encoding="utf-8")
    before = leaves(text)
    for path in (path for path, value in before.items() if type(value) in (int, float)):
        after = change(text, (path, 123.456))
        [(old, new)] = [pair for pair in zip(text.split("\n"), after.split("\n"), strict=True) if pair[0] != pair[1]]
        assert leaves(after) == before | {path: 123.456} and old.partition("#")[2] == new.partition("#")[2]


@given(st.sampled_from([AWKWARD, *(file.read_text(encoding="utf-8") for file in FILES)]), st.data())
def test_anything_can_be_added_to_and_taken_out_again(text, data):
    holders = [(path, value) for path, value in paths(tomllib.loads(text)) if isinstance(value, dict | list) and value]
    path, holder = data.draw(st.sampled_from(holders))
    values = st.sampled_from([1.5, True, [[1, 2], [3, 4]], {"a": {"b": 1}}]) | st.text()
    key, value = (len(holder), holder[0]) if isinstance(holder, list) else ("new key", data.draw(values))
    added = change(text, ((*path, key), value))
    assert dict(paths(tomllib.loads(added)))[(*path, key)] == value
    assert leaves(change(added, ((*path, key), None))) == leaves(text)
    assert not [line for line in text.splitlines() if line.startswith("#") and line not in added]


@pytest.mark.parametrize(
    "path, value, lines",
    [
        (("water", "table"), 4, ["- water.table = 3   # dotted", "+ water.table = 4   # dotted"]),
        (("water", "phreatic"), True, ["+ water.phreatic = true"]),
        (("ground", "points", 1), None, ["-   [5, 'x]'],"]),
        (("loads", 0), None, ["- [[loads]]", "- x = [1, 2]"]),
        (("loads", 1, "pressure"), 5, ["+ pressure = 5"]),
        (("units",), "US", ['+ units = "US"']),
    ],
)
def test_awkward_spellings(path, value, lines):
    found = difflib.ndiff(AWKWARD.splitlines(), change(AWKWARD, (path, value)).splitlines())
    assert [line for line in found if line[0] in "+-"] == lines


def test_a_path_that_leads_nowhere_is_refused():
    with pytest.raises(sf.InputError, match=r"loads\.7\.x could not be changed"):
        change(AWKWARD, (("loads", 7, "x"), 1))
