import base64
import hashlib
import io
import re

import pytest
from PIL import ExifTags, Image
from pypdf import PdfReader

from sailgauge.cli import main
from sailgauge.record import Conditions, Notes
from sailgauge.report.document import report_pdf
from sailgauge.report.loft.tables import stripe_grids
from tests.sails import FAILED, lowest_cut, near, sail, saved, unscaled, with_stripes

MARKUP = "<script>document.title=1</script> <b>R&D $x^$ Ёж"


def photographed(path, result, colour="steelblue"):
    """The result, tied to a plain photo that says where it was taken."""
    exif = Image.Exif()
    exif.get_ifd(ExifTags.IFD.GPSInfo)[ExifTags.GPS.GPSLatitude] = (50.0, 45.0, 0.0)
    Image.new("RGB", (400, 300), colour).save(path, exif=exif)
    facts = {
        "file": str(path),
        "size_px": (400, 300),
        "sha256": hashlib.sha256(path.read_bytes()).hexdigest(),
    }
    return result.model_copy(update=facts)


def photos_in(page):
    return [
        base64.b64decode(data) for data in re.findall(r'image/jpeg;base64,([^"]+)', page.read_text("utf-8"))
    ]


@pytest.fixture(scope="module")
def season(tmp_path_factory, samples):
    """A report on three dates and a failed photo, with all that a report can hold."""
    folder = tmp_path_factory.mktemp("season")
    blown = with_stripes(
        sail((10.5, 14, 13.5), taken="2026-09-01T12:00:00", notes=Notes(caption=MARKUP, trim=MARKUP)),
        1,
        corrected=True,
    )
    dated = (sail(taken=f"2026-0{month}-01T12:00:00") for month in (5, 7))
    results = [photographed(folder / f"{n}&amp.jpg", each) for n, each in enumerate((blown, *dated, FAILED))]
    options = ["--spec", samples / "spec.toml", "--express", samples / "sheets" / "laser.csv", "--details", 1]
    options += ["--letterhead", samples / "loft" / "loft.toml"]
    options += [part for name in ("title", "loft", "customer", "note") for part in (f"--{name}", MARKUP)]
    options += ["--out", folder / "r.html", "--out", folder / "r.pdf"]
    with pytest.raises(SystemExit, match="1"):
        main(["report", str(saved(folder / "result.json", *results)), *map(str, options)])
    return folder


TOLD = (
    "2 pass, 1 fail, 1 undecided",
    "Not shown, because no stripe could be measured: 1 photo.",
    "fails on camber (stripe 2)",
    "Over time",
    "Stripe 2 (corrected)",
    "14.0 ± 0.1 %",
    "11.0 % to 13.0 %",
    "85 ± 3 mm",
    "Loading ξ",
    "The cut is judged on the mast bend of photo",
    "0&amp.jpg",
    "1 Harbour Road",
    MARKUP,
)


def test_the_page_in_a_browser(season, browser):
    page = browser.new_page(viewport={"width": 380, "height": 800})
    asked, complaints = [], []
    page.on("request", lambda request: asked.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.goto((season / "r.html").as_uri())
    text = page.inner_text("body")
    assert [each for each in TOLD if each not in text] == []
    assert (page.title(), page.locator("script").count(), complaints) == (MARKUP, 0, [])
    assert [url for url in asked if not url.startswith("data:")] == [(season / "r.html").as_uri()]
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth && image.alt).length") == 8
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    page.click(".gallery a")
    assert page.inner_text(":target h2") == f"Photo 3: {MARKUP}"
    page.close()


def test_the_pdf_tells_the_same(season):
    pages = PdfReader(season / "r.pdf").pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert [each for each in TOLD if each not in text] == []
    assert text.index("1 May 2026") < text.index("1 September 2026")
    assert sum(len(page.images) for page in pages) >= 6


def test_no_position_and_no_folder_name_gets_out(season):
    photos = photos_in(season / "r.html")
    assert len(photos) == 4
    assert not any(Image.open(io.BytesIO(photo)).getexif() for photo in photos)
    assert b"Exif\0\0" not in (season / "r.pdf").read_bytes()
    assert str(season) not in (season / "r.html").read_text("utf-8")


def test_a_moved_photo_is_found_again_and_a_changed_one_is_not_drawn_on(cli, tmp_path):
    result = saved(tmp_path / "r.json", photographed(tmp_path / "a.jpg", sail()))
    (moved := tmp_path / "archive" / "june").mkdir(parents=True)
    (tmp_path / "a.jpg").rename(moved / "a.jpg")
    photographed(tmp_path / "a.jpg", sail(), "red")
    page = tmp_path / "r.html"
    assert "--photos" in cli("report", result, "--out", page).err
    assert photos_in(page) == []
    assert "--photos" not in cli("report", result, "--out", page, "--photos", moved.parent).err
    assert len(photos_in(page)) == 1


def test_a_report_shows_only_what_the_photo_gives(cli, tmp_path):
    run = cli("report", saved(tmp_path / "r.json", unscaled(sail())), "--out", tmp_path / "r.html", "--json")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert (run.status, run.json["verdict"]) == (0, None)
    terms = re.findall("<dt>(.*?)</dt>", page.partition('class="terms"')[2])
    assert terms == ["±", "Stripe", "Chord", "Camber", "Draft", "Twist"]


def test_a_combined_trim_shows_each_photo_and_names_no_folder(cli, tmp_path):
    photos = [
        photographed(tmp_path / name, each)
        for name, each in (("a.jpg", sail()), ("b.jpg", FAILED), ("c.jpg", sail()))
    ]
    cli("report", saved(tmp_path / "r.json", *photos), "--combine", "--out", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert ("was left out of the combined" in page, str(tmp_path) in page) == (True, False)
    assert len(photos_in(tmp_path / "r.html")) == 2


def test_very_long_text_still_makes_a_pdf(cli, tmp_path):
    wordy = sail(file="x" * 250, notes=Notes(caption="fog " * 250, trim="x" * 200))
    options = ["--customer", "word " * 3000, "--note", "line\n" * 200, "--out", tmp_path / "r.pdf"]
    assert cli("report", saved(tmp_path / "r.json", wordy, wordy), *options).status == 0
    assert len(PdfReader(tmp_path / "r.pdf").pages) > 3


def test_a_report_needs_its_own_name(cli, tmp_path):
    result = saved(tmp_path / "r.html", FAILED)
    assert "overwrite an input" in cli("report", result, "--out", result).err
    assert ".html or .pdf" in cli("report", result, "--out", tmp_path / "r.docx").err


def test_the_lowest_stripes_twist_is_shown_without_an_error():
    (grid,) = stripe_grids(sail(), "metric")
    assert ["Twist", "0.0°", "4.0 ± 0.2°", "8.0 ± 0.2°"] in grid.rows


def pages_of(*results, **more):
    pages = PdfReader(io.BytesIO(report_pdf(results, **more))).pages
    return [" ".join(page.extract_text().split()) for page in pages]


def test_advice_to_the_photographer_goes_to_the_terminal_and_each_limit_is_said_once(cli, tmp_path):
    lens = "the photo does not give its focal length; use the camera's original file, or --camera"
    photos = [
        lowest_cut(sail(file=f"{n}.jpg", geometry="picture", warnings=[lens, "odd; --rig"])) for n in "ab"
    ]
    blurred = FAILED.model_copy(update={"reason": "it is blurred; wipe the lens"})
    run = cli("report", saved(tmp_path / "r.json", *photos, blurred), "--out", tmp_path / "r.pdf")
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(tmp_path / "r.pdf").pages).split())
    advice = ("--camera", "--rig", "wipe the lens", "step back")
    assert [(each in text, run.err.count(each)) for each in advice] == [(False, 1)] * 4
    limits = ("lens was not known", "No length of the sail", "out of sight", "some caution")
    assert [text.count(each) for each in limits] == [1] * 4


def test_a_photo_keeps_to_one_page_however_much_it_has(tmp_path):
    notes = Notes(caption="Vang on " * 100, wind="12", wind_kn=12, trim="Backstay 3")
    logged = Conditions(tws_kn=11.8, twa_deg=41, bsp_kn=6.4, heel_deg=17, tack="port")
    crowded = sail(notes=notes, conditions=logged, stripes=sail().stripes * 3)
    pages = pages_of(sail(), photographed(tmp_path / "a.jpg", crowded), sail(), left_out=2)
    (page,) = [each for each in pages if each.count("Backstay 3")]
    assert all(part in page for part in ("Photo 2", "Vang on", "11.8 kn at 41°", "Stripe 9", "Loading ξ"))
    assert "Left out by choice: 2 photos" in " ".join(pages)


def test_before_and_after_claims_only_the_changes_that_exceed_their_error():
    after = with_stripes(sail((10.6, 11, 13.5)), 2, twist_deg=near(10, 0.2))
    (page,) = [each for each in pages_of(after, sail(), sail(), compare=(1, 0)) if "Before and after" in each]
    assert (
        "The sail is flatter by 1.0 ± 0.1 points at stripe 2. There is more twist by 2.0 ± 0.3° at stripe 3. "
        "Any change in draft and bend is too small to tell"
    ) in page


def test_a_main_and_a_jib_have_no_before_and_after_and_two_boats_are_first_and_second():
    assert "Before" not in " ".join(pages_of(sail(), sail(sail="jib")))
    assert "First and second" in " ".join(pages_of(*(sail(notes=Notes(boat=name)) for name in "AB")))


def test_shape_is_set_against_wind():
    photos = [
        sail((12 - 0.2 * kn, 12, 13.5), conditions=Conditions(tws_kn=kn, twa_deg=42, tack=tack))
        for kn, tack in zip(range(6, 16, 2), ("port", "starboard") * 3, strict=False)
    ]
    (page,) = [each for each in pages_of(*photos) if "Shape against wind" in each]
    assert "The sail is flatter in more wind, at stripe 1. These photos show no clear link" in page


def test_the_cut_is_judged_on_the_photos_bend_if_there_is_one(cli, samples, tmp_path):
    options = ["--express", samples / "sheets" / "laser.csv", "--out", tmp_path / "r.html"]
    bends = ("29", "56", "76", "85", "80", "63", "34")
    for result, from_photo in ((sail(), True), (unscaled(sail()), False)):
        run = cli("report", saved(tmp_path / "r.json", result), *options)
        text = " ".join(re.sub("<.*?>", " ", (tmp_path / "r.html").read_text("utf-8")).split())
        assert (f"a {' '.join(bends)}" in text, "sheet's own column" not in run.err) == (from_photo,) * 2


def test_the_loft_file_is_found_above_the_photos_and_a_missing_logo_is_named(cli, tmp_path):
    (tmp_path / "day").mkdir()
    result, loft = saved(tmp_path / "day" / "r.json", unscaled(sail())), tmp_path / "loft.toml"
    loft.write_text('name = "Ёж & Co"\nphone = 5551234', encoding="utf-8")
    cli("report", result, "--out", tmp_path / "r.html")
    assert all(part in (tmp_path / "r.html").read_text("utf-8") for part in ("Ёж &amp; Co", "5551234"))
    loft.write_text('logo = "gone.png"')
    run = cli("report", result, "--out", tmp_path / "r.html")
    assert (run.status, "loft.toml: its logo" in run.err) == (2, True)


def test_twist_is_told_against_the_stripe_that_it_was_measured_from():
    from_the_cut_one = with_stripes(sail(), 0, whole=False, twist_deg=None)
    assert "Stripe 3 is twisted 8.0 ± 0.2° to leeward of stripe 1" in pages_of(from_the_cut_one)[0]
    from_both = with_stripes(lowest_cut(sail()), 2, twist_deg=near(8, 1.5))
    assert "Stripe 3 is twisted 4.0 ± 0.2° to leeward of stripe 2" in pages_of(from_both)[0]
