import json
import re
import shutil

import pytest

from benchmarks.clients import serving
from tests.support import FIXTURES, fetch

JSON = {"Content-Type": "application/json"}
PHONE = {"width": 360, "height": 640}
# Waits, a step at a time, until the scan is on the button or on its row.
REACH = """async ([selector, inRow]) => {
  const button = [...document.querySelectorAll(selector[0])]
    .find((each) => !selector[1] || each.textContent === selector[1]);
  return (inRow ? button?.closest("[data-row]") : button)?.classList.contains("scanned");
}"""


@pytest.fixture
def pad(tmp_path):
    with serving("igtree", "pad", "--profile", tmp_path / "profile") as server:
        yield server


@pytest.fixture
def expect(page):
    from playwright.sync_api import expect

    expect.set_options(timeout=20_000)  # The server may have a kernel to compile first.
    return expect


def settled(page):
    page.locator("#menu[aria-busy=false]").wait_for()
    return page.locator("#menu button").all_text_contents()[:5]


def visit(page, server):
    page.goto(server.url)
    settled(page)
    return page.get_by_label("Your text")


def choose(page, dialog, *names):
    page.get_by_role("button", name=dialog, exact=True).click()
    for name in (*names, "Done"):
        page.locator("dialog[open]").get_by_role("button", name=name, exact=True).click()


class Switch:
    """A writer who has only the space bar. The page's clock moves only when they wait."""

    def __init__(self, page):
        self.page = page

    def press(self, selector, text=None):
        for in_row in (True, False):
            for _ in range(40):
                if self.page.evaluate(REACH, [[selector, text], in_row]):
                    break
                self.page.clock.run_for(500)
            else:
                pytest.fail(f"the scan never reached {selector} {text}")
            alone = in_row and self.page.locator(".scanned button:enabled").count() == 1
            self.page.keyboard.press("Space")
            self.page.clock.run_for(200)
            if alone:
                break
        while self.page.locator("#menu").get_attribute("aria-busy") == "true":
            self.page.wait_for_timeout(5)

    def type(self, keys):
        for key in keys:
            self.press(f'#board [data-press="{key}"]')


@pytest.fixture
def switch(page, tmp_path):
    with serving("igtree", "pad", "--profile", tmp_path, "--switches", 1) as server:
        page.clock.install(time=0)
        visit(page, server)
        page.clock.pause_at(3600)
        yield Switch(page)


def test_writing_by_keyboard(page, pad, expect):
    text = visit(page, pad)
    page.keyboard.type("than")
    page.keyboard.press(f"F{settled(page).index('Thank') + 1}")
    page.locator("#menu button").nth(settled(page).index("you")).click()
    page.keyboard.type("very")
    expect(page.locator("#ghost")).to_have_text("much")
    page.keyboard.press("Tab")
    page.keyboard.type(". it costs 3.50, <b>ok</b>")
    expect(text).to_have_value("Thank you very much. It costs 3.50, <b>ok</b>")
    expect(page.locator("#saved")).to_contain_text("saved: 8")
    assert page.locator("b").count() == 0
    for _ in range(len(". it costs 3.50, <b>ok</b>") + 1):
        page.keyboard.press("Control+z")
    expect(text).to_have_value("Thank you very")


def test_writing_with_one_switch_and_reaching_the_tools(page, switch, expect):
    for word in ("I", "want", "water"):
        for letter in word.lower():
            if word in page.locator("#menu button").all_text_contents():
                break
            switch.type(letter)
        switch.press("#menu button", word)
    switch.type(".")
    expect(page.get_by_label("Your text")).to_have_value("I want water. ")
    switch.press("[data-open=settings]")
    switch.press("[value=dark]")
    switch.press("#settings [data-do=close]")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    with page.expect_download() as download:
        switch.press("[data-do=save]")
    assert download.value.path().read_text() == "I want water. "
    assert page.locator("button:not([data-row] *)").all_text_contents() == [
        "Move (Space)",
        "Choose (Space or Enter)",
        "Forget it",
    ]


def test_a_new_speed_waits_for_the_writers_yes(page, switch, expect):
    for _ in range(15):
        switch.type(["a", "backspace"])
    expect(page.locator("#proposal")).to_contain_text("more slowly")
    expect(page.locator("#pace")).to_have_text("1 s a step")
    switch.press("#agree")
    expect(page.locator("#pace")).to_have_text("1.25 s a step")


def test_two_switches_and_quicker_places_for_keys(page, pad, expect):
    visit(page, pad)
    choose(page, "Settings", "Two switches", *["Shorter rest"] * 3)
    page.keyboard.type("qqqqq")
    assert not any(settled(page))
    page.evaluate("""() => { for (let n = 0; n < 150; n++)
        for (const key of [" ", " ", " ", "Enter", " ", "Enter"])
        for (const type of ["keydown", "keyup"]) dispatchEvent(new KeyboardEvent(type, { key })); }""")
    expect(page.get_by_label("Your text")).to_have_value(re.compile("^Qqqqq.x{149}$"))
    expect(page.locator("#proposal")).to_contain_text("quicker places")
    expect(page.locator("#board button").first).to_have_text("Space")
    page.locator("#agree").click()
    expect(page.locator("#board button").first).to_have_text("x")


def test_writing_on_the_keypad(page, pad, expect):
    text = visit(page, pad)
    choose(page, "Settings", "Keypad")
    text.focus()
    page.keyboard.type("4092680860460")
    for name in ("4 ghi", "6 mno", "6 mno", "3 def", "full stop"):
        page.get_by_role("button", name=name).click()
    expect(text).to_have_value("I want to go home. ")
    page.keyboard.type("#9999666*66#063*0")
    expect(text).to_have_value("I want to go home. Zon me ")


def test_the_draft_and_a_learned_word_outlast_the_server(page, browser, tmp_path, expect):
    arguments = ("igtree", "pad", "--profile", tmp_path)
    with serving(*arguments) as server:
        text = visit(page, server)
        for sentence in ("We met Zorvath. ", "I like Zorvath. "):
            with page.expect_response("**/api/learn"):
                page.keyboard.type(sentence)
        choose(page, "Words", "Pause learning")
        text.focus()
        page.keyboard.type("Quillon, Quillon. ")
        page.reload()
        expect(text).to_have_value("We met Zorvath. I like Zorvath. Quillon, Quillon. ")
    expect(page.get_by_role("alert")).to_be_visible()
    page.keyboard.type("still here")
    with serving(*arguments, port=server.port) as server, browser.new_context() as other:
        with page.expect_response(lambda reply: reply.url.endswith("keep") and reply.ok):
            expect(page.get_by_role("alert")).to_be_hidden()
        text = visit(fresh := other.new_page(), server)
        assert text.input_value().endswith("Quillon. Still here")
        text.fill("Ask quil")
        assert "Quillon" not in settled(fresh)
        text.fill("Ask zor")
        assert "Zorvath" in settled(fresh)
        choose(fresh, "Words", "Zorvath", "Yes")
        expect(fresh.locator("#menu")).not_to_contain_text("Zorvath")


def test_a_subject_made_from_the_text_can_be_switched(page, pad, expect):
    text = visit(page, pad)
    text.fill("Ease the mainsheet now")
    choose(page, "Words", "Make one from this text")
    text.fill("the mainsh")
    expect(page.locator("#menu")).to_contain_text("mainsheet")
    choose(page, "Words", "ease the mainsheet")
    expect(page.locator("#menu")).not_to_contain_text("mainsheet")


def test_addresses_stay_as_typed_and_a_pick_replaces_the_whole_word(page, pad, expect):
    text = visit(page, pad)
    typed = "ann@example.org\nhttps://example.org/a.html\ne.g. apples\n"
    page.keyboard.type(typed + "v")
    page.keyboard.press("Backspace")
    page.keyboard.type("an")
    expect(text).to_have_value(typed + "van")
    for rest in (" to buy milk", ", then home"):
        text.fill("I walked to the stoer" + rest)
        text.evaluate("(area) => area.setSelectionRange(20, 20)")
        page.keyboard.press("ArrowLeft")
        page.keyboard.press(f"F{settled(page).index('store') + 1}")
        expect(text).to_have_value("I walked to the store" + rest)
    text.fill("I would definat")
    assert "definitely" in settled(page)


def test_a_switch_that_bounces_or_is_held_chooses_once(page, switch, expect):
    def signal(*milliseconds, device=page.keyboard, key=("Space",)):
        """The switch is down for the first time, up for the second, and so on."""
        for place, time in enumerate(milliseconds):
            (device.up if place % 2 else device.down)(*key)
            page.clock.run_for(time)

    page.evaluate("""async () => {
      const { Scanner } = await import("./scanner.js");
      window.choices = [];
      Scanner.prototype.choose = function () {
        choices.push(document.querySelector(".scanned").textContent);
      };
    }""")

    def choices():
        return page.evaluate("choices.splice(0)")

    signal(10, 10, 10, 20, 3000, 10, 10, 300)
    assert len(choices()) == 1
    for _ in range(20):
        signal(100)
    signal(0, 300, 50, 300)
    assert len(choices()) == 2
    page.locator("#choose").hover()
    signal(10, 10, 2000, 20, 10, 300, device=page.mouse, key=())
    assert len(choices()) == 1
    choose(page, "Settings", *["Longer press"] * 9)
    expect(page.locator("#acceptance")).to_have_text("Hold for 1 s")
    signal(900, 300)
    assert choices() == []
    lit = page.locator(".scanned").text_content()
    signal(10, 10, 2500, 10, 10, 300)
    assert choices() == [lit]


def test_a_switch_that_acts_as_a_mouse_works_in_dialogs(page, switch, expect):
    page.locator("#choose").hover()
    switch.press("[data-open=words]")
    expect(page.locator("#words")).to_be_visible()
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#words")).to_be_hidden()


def kept_files(page, folder):
    """All that the profile holds, once the page has stored its present state."""
    stamp = page.evaluate("JSON.parse(Object.values(localStorage)[0]).stamp")
    for _ in range(400):
        if (folder / "pad.json").exists() and json.loads((folder / "pad.json").read_text())["stamp"] >= stamp:
            break
        page.wait_for_timeout(50)
    return b"".join(path.name.encode() + path.read_bytes() for path in folder.rglob("*.*")).lower()


def test_paused_and_forgotten_text_is_only_in_the_draft_which_can_go(page, pad, tmp_path, expect):
    folder = tmp_path / "profile"
    text = visit(page, pad)
    with page.expect_response("**/api/learn"):
        page.keyboard.type("Zorvath sails. ")
    choose(page, "Words", "Pause learning")
    text.focus()
    page.keyboard.type("Quillon hid. Brindlow")
    choose(page, "Words", "Pause learning")
    page.reload()
    settled(page)
    with page.expect_response("**/api/learn"):
        page.keyboard.type(" ran. Tolliver stayed. ")
    choose(page, "Words", "Make one from this text")
    page.locator("[data-open=words]").click()
    expect(page.locator("#draft-place")).to_contain_text(str(folder / "pad.json"))
    page.get_by_label("Other text").fill("zorvath")
    page.get_by_role("button", name="Forget it").click()
    page.locator("#yes").click()
    expect(page.locator("#subjects")).not_to_contain_text("zorvath")
    page.keyboard.press("Escape")
    choose(page, "Words", "Keep the draft")
    stored = kept_files(page, folder) + page.evaluate("JSON.stringify(localStorage)").lower().encode()
    assert b"tolliver" in stored
    assert not [name for name in (b"zorvath", b"quillon", b"brindlow") if name in stored]
    choose(page, "Words", "Keep the draft")
    assert b"quillon" in kept_files(page, folder)
    choose(page, "Words", "Erase the draft", "Yes")
    page.get_by_role("button", name="Undo").click()
    expect(text).to_have_value("")
    assert b"quillon" not in kept_files(page, folder)


def test_a_version_1_draft_opens_whole(page, tmp_path, expect):
    shutil.copy(FIXTURES / "pad-v1.json", tmp_path / "pad.json")
    with serving("igtree", "pad", "--profile", tmp_path) as server:
        expect(visit(page, server)).to_have_value("We met Zorvath. And then")
        assert b"mainsheet" not in kept_files(page, tmp_path)
    old, new = (json.loads(path.read_text()) for path in (FIXTURES / "pad-v1.json", tmp_path / "pad.json"))
    assert {key for key in old if new.get(key) != old[key]} == {
        "learned",
        "unsent",
        "stamp",
        "keys",
        "subjects",
    }


def test_every_board_fits_a_phone_and_qwerty_writes(page, pad, expect):
    page.set_viewport_size(PHONE)
    text = visit(page, pad)
    choose(page, "Settings", "Largest", "Two switches")
    for board in ("Letters", "Keypad", "QWERTY"):
        choose(page, "Settings", board)
        hidden = page.evaluate("""() => [...document.querySelectorAll("#text, header button, main button")]
          .filter((each) => {
            const { top, left, right, bottom, width, height } = each.getBoundingClientRect();
            const isOutside = top < 0 || left < 0 || right > innerWidth || bottom > innerHeight;
            return width && (isOutside || Math.min(width, height) < 24);
          }).map((each) => each.outerHTML)""")
        assert hidden == []
        assert text.bounding_box()["height"] > 100
    assert "".join(page.locator("#board div").first.all_text_contents()) == "qwertyuiop"
    for name in ("h", "i", "Space", "Capital", "A", "x", "Delete"):
        page.locator("#board").get_by_role("button", name=name, exact=True).click()
    expect(text).to_have_value("Hi A")


def test_a_late_reply_does_not_replace_a_newer_menu(page, pad):
    visit(page, pad)
    held = []
    page.route(
        "**/api/menu",
        lambda route: (
            held.append(route) if route.request.post_data_json["text"] == "T" else route.continue_()
        ),
    )
    page.keyboard.type("tom")
    newer = settled(page)
    with page.expect_response("**/api/menu"):
        held[0].continue_()
    page.wait_for_timeout(100)
    assert settled(page) == newer
    assert newer[0].startswith("Tom")


def test_axe_finds_no_serious_violation_in_any_theme(page, pad):
    axe = pytest.importorskip(
        "axe_playwright_python.sync_playwright", reason="needs the `clients` extra"
    ).Axe()

    def serious():
        return [
            (each["id"], each["nodes"][0]["html"])
            for each in axe.run(page).response["violations"]
            if each["impact"] in ("serious", "critical")
        ]

    visit(page, pad).fill("Thank you very")
    choose(page, "Settings", "Two switches")
    for theme, board in (("light", "letters"), ("dark", "keypad"), ("contrast", "qwerty")):
        if board == "qwerty":
            page.set_viewport_size(PHONE)
        page.locator("[data-open=settings]").click()
        page.locator(f"[value={theme}]").click()
        page.locator(f"[value={board}]").click()
        assert serious() == []
        page.keyboard.press("Escape")
        assert serious() == []
        page.locator("[data-open=words]").click()
        assert serious() == []
        page.keyboard.press("Escape")


def test_another_site_can_neither_read_nor_teach(pad):
    body = json.dumps({"text": "Zorvath Zorvath"})
    for headers in (
        {"Origin": "https://other.example"},
        {"Host": "other.example"},
        {"Origin": "moz-extension://a"},
    ):
        assert {fetch(pad, f"/api/{call}", body, JSON | headers)[0] for call in ("learn", "start")} == {403}
    assert fetch(pad, "/api/learn", body, {"Content-Type": "text/plain"})[0] == 415
    assert {
        fetch(pad, f"/api/{call}", bad, JSON)[0]
        for call in ("menu", "keep", "subject", "x")
        for bad in ("{", "{}")
    } == {400}
    assert "Zorvath" not in json.loads(fetch(pad, "/api/menu", '{"text": "Zorv"}', JSON)[2])["words"]
