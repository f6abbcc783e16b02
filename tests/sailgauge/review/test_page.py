"""The page in Chromium, worked with the mouse and the keys."""

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from sailgauge.formats.photo.corrections import find_corrections, read_corrections
from sailgauge.formats.photo.rig import read_rig
from sailgauge.record import PhotoResult
from sailgauge.report.labels import figure_rows


class User:
    """Each act waits for the page to finish with it. Points are in the photo's pixels."""

    def __init__(self, page):
        self.page = page

    def wait(self):
        self.page.wait_for_selector("body[aria-busy=false]", timeout=120_000)

    def visit(self, url):
        """And wait until every photo is measured, since the list's order changes till then."""
        self.page.goto(url)
        self.wait()
        self.page.wait_for_selector("#photos .waiting", state="detached", timeout=120_000)

    def on_screen(self, point_px):
        picture = self.page.locator("#picture")
        box = picture.bounding_box()
        scale = box["width"] / int(picture.get_attribute("width"))
        return ((np.add(point_px, 0.5) * scale) + [box["x"], box["y"]]).tolist()

    def click(self, *points_px):
        for point_px in points_px:
            self.page.mouse.click(*self.on_screen(point_px))
            self.wait()

    def drag(self, from_px, to_px):
        start, end = self.on_screen(from_px), self.on_screen(to_px)
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=2)
        self.page.mouse.up()
        self.wait()

    def press(self, key):
        self.page.keyboard.press(key)
        self.wait()

    def choose(self, text):
        self.page.get_by_text(text, exact=True).click()
        self.wait()

    def type(self, label, text):
        self.page.get_by_role("textbox", name=label).fill(text)
        self.press("Escape")

    def figures(self):
        rows = [row.split("\t") for row in self.page.locator("#figures tr").all_inner_texts()[1:]]
        return {label: cells for label, *cells in rows}

    def saved(self, photo):
        self.press("Control+s")
        return read_corrections(find_corrections(photo)).trace


@pytest.fixture
def user(browser):
    faults = []
    with browser.new_context(viewport={"width": 1500, "height": 800}) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        yield User(page)
    assert faults == []


def test_a_missed_stripe_is_clicked_in_and_measure_agrees(user, serve, photo, labels, shot, cli, found):
    del found[1]
    rig, before = photo.with_name("rig.toml"), photo.read_bytes()
    user.visit(serve(photo, rig=read_rig(rig)))
    assert len(user.figures()["Camber"]) == 2

    user.click(*labels[1][[0, -1]])
    shown = user.figures()
    user.choose("Save")

    result = PhotoResult(**cli("measure", photo, "--rig", rig, "--json").json["photos"][0])
    measured = {label: cells for label, *cells in figure_rows(result.stripes, "metric")}
    assert {"Camber", "Draft", "Twist", "Chord"} <= shown.keys() and shown.items() <= measured.items()
    assert [stripe.corrected for stripe in result.stripes] == [False, True, False]
    assert result.stripes[1].camber_pct.value == pytest.approx(
        shot.truth["stripes"][1]["camber_pct"], abs=0.3
    )
    assert photo.read_bytes() == before


def test_dragging_deleting_and_undoing(user, serve, photo, labels, found):
    user.visit(serve(photo))
    at_first = user.figures()
    user.drag(labels[0][-1], labels[0][30])
    user.drag(labels[1][20], labels[1][24])
    user.click(labels[2][20])
    user.press("Delete")
    lowest, middle = user.saved(photo).stripes
    assert lowest.points_px[-1] == pytest.approx(labels[0][30], abs=2)
    assert middle.steer_px[0] == pytest.approx(labels[1][24], abs=2)

    for _ in range(3):
        user.press("Control+z")
    assert user.figures() == at_first
    user.press("Control+Shift+z")
    assert [stripe.corrected for stripe in user.saved(photo).stripes] == [True, False, False]
    user.choose("Start again")
    user.choose("Save")
    assert find_corrections(photo) is None


def test_placing_while_zoomed_and_panned(user, serve, photo, labels, found):
    user.visit(serve(photo))
    start, end = user.on_screen(labels[1][0]), user.on_screen(labels[1][-1])
    user.page.mouse.move(*user.on_screen(labels[1][20]))
    user.page.mouse.wheel(0, -200)
    between = (labels[0][20] + labels[1][20]) / 2
    user.drag(between, between + 30)
    assert abs(user.on_screen(labels[1][-1])[0] - user.on_screen(labels[1][0])[0]) > 1.3 * abs(
        end[0] - start[0]
    )

    user.press("m")
    user.click(labels[1][33])
    user.choose("Tack")
    user.click(between)
    user.click(labels[1][15])
    user.choose("Leech end hidden")
    user.choose("Side view")
    user.press("x")
    trace = user.saved(photo)
    middle = trace.stripes[1]
    assert middle.mark_px == pytest.approx(labels[1][33], abs=2)
    assert trace.mast.tack_px == pytest.approx(between, abs=2)
    assert middle.points_px[0] == pytest.approx(labels[1][-1], abs=5)
    assert (trace.view, middle.luff_seen) == ("side", False)


def test_drawing_on_bare_cloth_and_moving_through_a_folder(user, serve, tmp_path):
    names = ["<img src=x onerror=alert(1)>.jpg", "damaged.jpg"]
    Image.new("RGB", (800, 600), "grey").save(tmp_path / names[0])
    (tmp_path / names[1]).write_bytes(b"\xff\xd8\xff")
    user.visit(serve(tmp_path) + "#0")
    user.click((100, 300), (700, 300))
    assert "click a point on the stripe" in user.page.inner_text("#message")
    user.click((340, 370))
    assert "±" in user.figures()["Camber"][0]

    user.press("PageDown")
    assert "damaged" in user.page.inner_text("#message")
    assert find_corrections(tmp_path / names[0])
    user.press("ArrowLeft")
    assert (user.page.inner_text("#name"), len(user.figures()["Camber"])) == (names[0], 1)


def test_arrows_nudge_a_handle_and_undo_outlasts_a_visit_to_another_photo(user, serve, card, labels):
    user.visit(serve(card) + "#0")
    assert user.page.locator("#overlay .chord").count() == user.page.locator("#overlay .depth").count() == 3
    at_first = user.figures()
    user.click(labels[0][-1])
    for key in ("ArrowRight", "ArrowRight", "Shift+ArrowUp"):
        user.press(key)
    assert user.page.inner_text("#name") == "a.jpg"
    assert user.saved(card / "a.jpg").stripes[0].points_px[-1] == pytest.approx(labels[0][-1] + [2, -10])

    user.press("PageDown")
    user.press("PageUp")
    assert user.figures() != at_first
    for _ in range(3):
        user.press("Control+z")
    assert user.figures() == at_first


def test_from_a_folder_to_a_pdf(user, serve, card, labels, found, shot, cli):
    del found[1]
    page, rig = user.page, read_rig(card / "rig.toml")
    user.visit(serve(card) + "#0")
    page.wait_for_function("() => [...document.querySelectorAll('#photos img')].every(i => i.naturalWidth)")
    assert page.inner_text("#tally").startswith("3 of 3 to check")

    user.click(*labels[1][[0, -1]])
    user.type("Luff", "tall")
    assert "is not a length" in page.inner_text("#typed-fault")
    typed = {"Boat": "Tern <b>&", "Sail": "Race main", "Wind": "12 kn", "Trim": "Backstay eased"}
    for label, text in (typed | {"Luff": f"{rig.luff_m}", "Foot": f"{rig.foot_m}", "Heel": "15"}).items():
        user.type(label, text)
    user.type("Caption", caption := "As she came")
    chord = user.figures()["Chord"][1].split()[0]
    assert float(chord) == pytest.approx(shot.truth["stripes"][1]["chord_m"], rel=0.05)
    user.press("1")
    user.press("a")
    assert (page.inner_text("#name"), page.inner_text("#tally")[:6]) == ("b.jpg", "2 of 3")
    user.type("Caption", "Thumb over the lens")
    user.press("e")
    user.choose("After")
    user.choose("Accept")
    assert page.inner_text("#tally").startswith("0 of 3 to check, 1 excluded")

    with page.expect_download(timeout=120_000) as download:
        user.choose("Make PDF")
    text = " ".join(" ".join(each.extract_text() for each in PdfReader(download.value.path()).pages).split())
    assert download.value.suggested_filename == "Tern-b-sail-report.pdf"
    assert [word for word in (*typed.values(), caption, chord, "Before and after") if word not in text] == []
    assert "Thumb" not in text and "b.jpg" not in text

    user.visit(serve(card) + "#0")
    assert page.get_by_role("textbox", name="Caption").input_value() == caption
    measured = cli("measure", card, "--json").json
    first = measured["photos"][0]["stripes"][1]
    assert (len(measured["photos"]), len(measured["excluded"])) == (2, 1)
    assert (first["corrected"], f"{first['chord_m']['value']:.3f}") == (True, chord)


@pytest.mark.parametrize("size", [(390, 844), (820, 1180)])
def test_on_a_phone_and_a_tablet(browser, serve, card, labels, size):
    viewport = dict(zip(("width", "height"), size, strict=True))
    with browser.new_context(viewport=viewport, has_touch=True, is_mobile=True) as context:
        user = User(page := context.new_page())
        user.visit(serve(card) + "#0")
        assert page.evaluate("document.documentElement.scrollWidth") == size[0]
        boxes = page.evaluate(
            """[...document.querySelectorAll('.bar button, #typed [name], #stage')]
            .map(each => each.getBoundingClientRect().toJSON())"""
        )
        fits = [0 <= box["left"] < box["right"] <= size[0] and box["height"] >= 40 for box in boxes]
        assert all(fits), boxes[fits.index(False)]
        stage = page.locator("#stage").bounding_box()
        assert stage["width"] == size[0] and stage["y"] + stage["height"] < size[1]

        held = np.array(user.on_screen(labels[1][20]))
        width, touch = page.locator("#picture").bounding_box()["width"], context.new_cdp_session(page)
        for kind, gap in (("touchStart", 30), ("touchMove", 45), ("touchMove", 60), ("touchEnd", None)):
            fingers = [{"x": held[0] + side * gap, "y": held[1], "id": side + 1} for side in (-1, 1) if gap]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        assert page.locator("#picture").bounding_box()["width"] == pytest.approx(2 * width, rel=0.02)
        assert user.on_screen(labels[1][20]) == pytest.approx(held, abs=2)
        assert page.locator("[data-do=undo]").is_disabled()

        # A tap straight after a flick counts.
        for kind, x in (("touchStart", 20), ("touchMove", 60), ("touchMove", 120), ("touchEnd", None)):
            fingers = [{"x": x, "y": stage["y"] + 5}] if x else []
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        page.get_by_role("button", name="Exclude", exact=True).tap()
        # A tap's click comes a moment later, so the page may not be busy yet.
        page.wait_for_function("() => document.querySelector('#tally').innerText.startsWith('2 of 3')")
        assert "1 excluded" in page.inner_text("#tally")
