import tomllib

from app.cases.toml_text import TomlText

TEXT = '''\
# title = "not this"
title = "A # and a \\" inside"  # The title
briefing = """
[sizes]
order = 1
"""
start = 2026-03-02 09:30:00

[sizes]
order = 5_000  # The client's order
"odd key".inner = 'a]b'

[[roles]]
criteria = [
    { title = "Cost", points = 60 },  # The main one
    { title = \'\'\'It's done\'\'\', points = 40 },
]

[[roles]]
[[roles.criteria]]
points = 1
[[roles.criteria]]
points = 99'''


def test_only_the_named_values_change_and_comments_stay():
    changed = TomlText(TEXT).with_values(
        {
            ("title",): 'Mine \\ "too"',
            ("sizes", "order"): 12_500.0,
            ("sizes", "odd key", "inner"): "c",
            ("roles", 0, "criteria", 1, "points"): 2.5,
            ("roles", 1, "criteria", 1, "points"): 7,
            ("minutes",): 9,
        }
    )

    expected = tomllib.loads(TEXT) | {"title": 'Mine \\ "too"', "minutes": 9}
    expected["sizes"] = {"order": 12_500, "odd key": {"inner": "c"}}
    expected["roles"][0]["criteria"][1]["points"] = 2.5
    expected["roles"][1]["criteria"][1]["points"] = 7
    assert tomllib.loads(changed) == expected
    assert "order = 12_500  # The client's order\n" in changed


def test_a_value_has_only_the_comment_on_its_own_line():
    text = TomlText(TEXT.replace("\n", "\r\n"))

    assert text.comment_on(("sizes", "order")) == "The client's order"
    assert text.comment_on(("title",)) == "The title"
    assert text.comment_on(("start",)) == ""
