import json

import numpy as np
import pytest
from PIL import Image

from tests.vision.true_trace import traced
from training.outlines import draft_outline, main
from training.overdraw import new_lines
from training.painter.wild import paint_ends_example
from training.photos import read_examples
from vision.strips import distances_to, sample


@pytest.fixture(scope="module")
def side():
    return traced(view="windward")


def test_a_draft_teaches_the_edges_and_the_corners_where_they_are(side, tmp_path):
    picture, trace, _ = side
    Image.fromarray(picture).save(tmp_path / "a.png")
    main([str(tmp_path / "outlines"), str(tmp_path)])
    (example,) = read_examples(tmp_path, tmp_path / "outlines", True, "plain")
    assert example.lines["section"] and len(example.lines["corner"]) >= 3
    for stripe in trace.stripes:
        for end, edge in ((0, "luff"), (-1, "leech")):
            assert min(distances_to(stripe.points_px[[end]], line)[0] for line in example.lines[edge]) < 8
        kind, aft, _ = sample(example.places(), stripe.points_px[None, 15:-15] / 2)[0].T
        assert (kind == 1).all() and aft[-1] > aft[0]


def test_a_draft_calls_a_sections_luff_hidden_behind_the_jib_and_never_from_windward(side):
    def mains_luffs(picture):
        mains = [sail for sail in draft_outline(picture)["sails"] if sail["kind"] == "main"]
        return {luff for sail in mains for luff, _ in sail["sections_seen"]} - {None}

    assert mains_luffs(side[0]) == {True}
    assert False in mains_luffs(traced(view="leeward", bearing_deg=-50)[0])


def test_a_draft_gives_a_spinnaker_no_sections():
    sails = draft_outline(paint_ends_example(13).rgb())["sails"]
    assert {sail["kind"] for sail in sails if not sail["sections"]} == {"other"}
    assert "other" not in {sail["kind"] for sail in sails if sail["sections"]}


def test_a_draft_says_which_end_of_a_cut_stripe_is_hidden(side):
    picture, trace, _ = side
    line = trace.stripes[0].points_px
    right = int(line[len(line) // 2, 0])
    in_frame = line[:, 0] < right
    stripes = [{"points_px": line[in_frame], "whole": False}, {"points_px": line, "whole": True}]
    seen = draft_outline(np.ascontiguousarray(picture[:, :right]), stripes)["ends_seen"]
    assert seen == [in_frame[[0, -1]].tolist(), None]


def test_an_outline_that_is_there_is_kept(tmp_path):
    for name in "ab":
        Image.new("RGB", (300, 200), (90, 140, 220)).save(tmp_path / f"{name}.png")
    (tmp_path / "a.outline.json").write_text("mine")
    main([str(tmp_path), str(tmp_path)])
    assert (tmp_path / "a.outline.json").read_text() == "mine"
    assert json.loads((tmp_path / "b.outline.json").read_text())["sails"] == []


def test_a_stripe_drawn_on_a_section_is_taught_with_the_ends_that_the_outline_gives(tmp_path):
    Image.new("RGB", (300, 300), "white").save(tmp_path / "a.png")
    sail = {
        "kind": "main",
        "edges": [["luff", [[50, 280], [50, 20]]], ["leech", [[250, 20], [250, 280]]]],
        "sections": [[[50, 200], [150, 210], [250, 200]], [[50, 100], [150, 110], [250, 100]]],
        "sections_seen": [[False, True], [None, False]],
    }
    (tmp_path / "a.outline.json").write_text(json.dumps({"sails": [sail]}))
    (example,) = read_examples(tmp_path, tmp_path, True, "plain")
    ends = {"tip": set(), "doubt": set()}
    for seed in range(10):
        lines = {name: list(some) for name, some in example.lines.items()}
        new_lines(lines, np.random.default_rng(seed))
        for name, points in ends.items():
            points.update(tuple(point[0].round()) for point in lines.get(name, ()))
    assert ends == {"tip": {(250, 200)}, "doubt": {(50, 100)}}
