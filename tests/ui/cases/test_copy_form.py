import pytest

from app.cases.reading import read_case
from tests.support.screen import click, settle, type_into
from ui.cases.copy_form import open_copy_form


@pytest.mark.full_size
async def test_a_copy_is_saved_only_when_it_is_sound_and_replaces_nothing_unasked(window, drill):
    saved, mine = [], drill.with_name("mine.toml")
    mine.write_text("# My own work")
    form = open_copy_form(window, window.cases, "drill", saved.append)
    await settle(window)
    assert [x.accessibleName() for x in form.sizes] == ["The client's order", "Block"]

    type_into(form.title, "Mine")
    type_into(form.sizes[0], "lots")
    await click(window, form.ok)
    assert form.note.text() == "Give a number for “The client's order”."

    type_into(form.sizes[0], "2,500")
    type_into(form.minutes, "1000")
    await click(window, form.ok)
    assert form.note.text().startswith(
        "Nothing was saved, because the copy would be faulty: the length must be"
    )

    type_into(form.minutes, "4")
    type_into(form.weights[0], "10")
    form.instrument.set("MBK")
    await click(window, form.ok)
    assert (form.ok.text(), mine.read_text(), saved) == ("Replace it", "# My own work", [])

    await click(window, form.ok)
    copy = read_case(mine)
    assert (copy.market.symbols, copy.speed, copy.sizes["order"]) == (("MBK",), 0.5, 2_500)
    assert (copy.roles[0].criteria[0].points, saved) == (10, ["mine"])
    assert {path.name for path in drill.parent.iterdir()} == {"drill.toml", "mine.toml"}

    # Every player turns up, and the one that rushes takes the block, so the model is not the best.
    await click(window, form.check)
    assert form.note.property("tone") == "down"
    assert "model" in form.note.text()
