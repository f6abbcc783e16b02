from itertools import permutations

import numpy as np
import pytest
from pydantic import TypeAdapter

from sailgauge.formats.photo.corrections import StoredStripe, StoredTrace
from sailgauge.review.arrange import END_AT_FRAME, VIEW_ASSUMED, lowest_first
from sailgauge.review.edits import Edit, Refused
from vision.marks.detect import SHORT_OF_LEECH
from vision.pyramid import Pyramid
from vision.strips import distances_to
from vision.types import Untraceable

EMPTY = StoredTrace(view="foot", stripes=())


@pytest.fixture(scope="module")
def edit(shot):
    pyramid, edits = Pyramid(shot.pixels), TypeAdapter(Edit)

    def apply(trace, kind, on=pyramid, **fields):
        plain = {name: np.asarray(value).tolist() for name, value in fields.items()}
        return edits.validate_python({"kind": kind, **plain}).apply(trace, on).trace

    return apply


@pytest.fixture(scope="module")
def traced(labels):
    return EMPTY.changed(stripes=[StoredStripe(points_px=label.tolist()) for label in labels])


def test_a_sail_is_built_from_clicks_in_any_order_and_direction(edit, labels, shot):
    trace = EMPTY
    for ends in (labels[2][[0, -1]], labels[0][[-1, 0]], labels[1][[-1, 0]]):
        trace = edit(trace, "add", ends_px=ends)
    for stripe, truth in zip(trace.stripes, shot.truth["stripes"], strict=True):
        assert stripe.corrected
        assert stripe.points_px[0] == pytest.approx(truth["points_px"][0], abs=1.5)
        assert stripe.mark_px == pytest.approx(truth["mark_px"], abs=2)
    assert trace.mast.line_px


@pytest.mark.parametrize("turn", [1, -1, 1j, -1j])
def test_lowest_first_whichever_way_up(labels, turn):
    turned = [label @ [turn, 1j * turn] for label in labels]
    stripes = tuple(StoredStripe(points_px=np.stack([z.real, z.imag], 1).tolist()) for z in turned)
    assert all(lowest_first(order[:2], order[2]) == stripes for order in permutations(stripes))


def test_a_cut_stripe_is_not_put_on_top_for_being_short(traced):
    lowest, *upper = traced.stripes
    cut = lowest.changed(points_px=lowest.points_px[15:20], leech_seen=False)
    assert lowest_first(upper, cut) == (cut, *upper)


def test_a_stripe_is_not_added_twice(edit, traced, labels):
    with pytest.raises(Refused, match="traced already"):
        edit(traced, "add", ends_px=labels[1][[0, -1]])


def test_dragging_an_end_completes_a_stripe_and_leaves_the_others(edit, traced, labels):
    short = traced.stripes[1].changed(
        points_px=labels[1][:25].tolist(), leech_seen=False, end_sigma_px=(0.5, 9)
    )
    trace = traced.changed(stripes=(traced.stripes[0], short, traced.stripes[2]))
    lowest, middle, top = edit(trace, "reshape", stripe=1, leech_px=labels[1][-1], click_sigma_px=2).stripes
    assert distances_to(labels[1], np.array(middle.points_px)).mean() < 0.3
    assert (middle.leech_seen, middle.end_sigma_px) == (True, (0.5, 2))
    assert [stripe.corrected for stripe in (lowest, middle, top)] == [False, True, False]
    assert lowest.points_px == traced.stripes[0].points_px


def test_steering_keeps_a_hidden_end_hidden(edit, traced, labels):
    trace = edit(traced, "seen", stripe=0, luff_seen=False, leech_seen=True)
    stripe = edit(trace, "reshape", stripe=0, steer_px=labels[0][[20]]).stripes[0]
    assert (stripe.luff_seen, stripe.steer_px) == (False, (tuple(labels[0][20]),))


def test_swap_turns_every_stripe_with_what_is_known_of_its_ends(edit, traced):
    trace = edit(edit(traced, "seen", stripe=0, luff_seen=False, leech_seen=True), "swap")
    assert [each.points_px[::-1] for each in trace.stripes] == [each.points_px for each in traced.stripes]
    assert (trace.stripes[0].luff_seen, trace.stripes[0].leech_seen) == (True, False)


def test_a_gap_follows_its_end_and_is_used_up_by_a_nudge(edit):
    on = Pyramid(np.full((600, 800, 3), 225, np.uint8))
    points_px = np.linspace((100, 300), (700, 300), 41).tolist()
    trace = EMPTY.changed(stripes=[StoredStripe(points_px=points_px, short_px=14, leech_short_px=4)])
    assert edit(trace, "swap", on=on).stripes[0].to_trace().gaps_px.tolist() == [4, 10]
    nudged = edit(trace, "nudge", on=on, stripe=0, end="luff", to_px=(93, 300))
    assert nudged.stripes[0].to_trace().gaps_px == pytest.approx([3, 4])


def test_snapping_again_keeps_the_gap_at_an_end_that_was_not_moved(edit, traced, labels):
    trace = traced.changed(stripes=[traced.stripes[0].changed(short_px=50, leech_short_px=20)])
    steered = edit(trace, "reshape", stripe=0, steer_px=labels[0][[20]])
    assert steered.stripes[0].to_trace().gaps_px.tolist() == [30, 20]
    luff_px, leech_px = edit(trace, "reshape", stripe=0, luff_px=labels[0][0]).stripes[0].to_trace().gaps_px
    assert luff_px < 3 and leech_px == 20


def test_what_the_user_placed_or_removed_outlasts_later_edits(edit, traced, labels):
    trace = edit(traced, "mark", at_px=labels[1][30] + [0, 2])
    trace = edit(trace, "unmark", stripe=0)
    trace = edit(trace, "corner", part="head_px", at_px=[5, 6])
    trace = edit(trace, "remove", part="line_px")
    trace = edit(edit(trace, "delete", stripe=2), "reshape", stripe=1)
    lowest, middle = trace.stripes
    assert lowest.mark_px is None
    assert middle.mark_px == pytest.approx(labels[1][30], abs=1)
    assert (trace.mast.head_px, trace.mast.line_px) == ((5, 6), ())


@pytest.mark.parametrize("stripes", [0, 3])
def test_a_mark_must_be_on_a_stripe(edit, traced, stripes):
    with pytest.raises(Refused, match="lies on a stripe"):
        edit(traced.changed(stripes=traced.stripes[:stripes]), "mark", at_px=[-500, -500])


def test_an_end_at_the_frame_is_a_doubt_until_it_is_called_hidden(edit, shot, labels):
    ends = labels[0][[0, 35]] if labels[0][0, 0] < labels[0][-1, 0] else labels[0][[-1, 5]]
    cropped = Pyramid(shot.pixels[:, : int(ends[1, 0]) + 1])
    trace = edit(EMPTY, "add", on=cropped, ends_px=ends)
    assert trace.warnings == (END_AT_FRAME,)
    assert edit(trace, "seen", on=cropped, stripe=0, luff_seen=True, leech_seen=False).warnings == ()


def test_nudging_short_stripes_to_the_leech_restores_their_marks(edit):
    picture, rows = np.full((600, 800, 3), 225, np.uint8), (500, 300, 100)
    picture[:, 712:] = 110, 150, 220
    for y in rows:
        picture[y - 2 : y + 3, y // -2 + 450 : 700] = picture[y - 12 : y + 13, 637:644] = 30, 40, 105
    stripes = [StoredStripe(points_px=np.linspace((y // -2 + 450, y), (700, y), 41).tolist()) for y in rows]
    on = Pyramid(picture)
    trace = edit(EMPTY.changed(stripes=stripes), "view", on=on, view="side")
    assert trace.warnings == (SHORT_OF_LEECH,) and trace.stripes[0].mark_sigma_px > 10
    for at, y in enumerate(rows):
        trace = edit(trace, "nudge", on=on, stripe=at, end="leech", to_px=(711.5, y))
    assert trace.warnings == () and trace.stripes[0].mark_sigma_px < 1


def test_view_and_warnings(edit):
    trace = edit(EMPTY.changed(warnings=(VIEW_ASSUMED, "a", "b")), "view", view="side")
    trace = edit(trace, "dismiss", warning="a")
    assert (trace.view, trace.warnings) == ("side", ("b",))


@pytest.mark.parametrize(("end", "at"), [("luff", 0), ("leech", -1)])
def test_a_nudge_moves_an_end_exactly_and_leaves_the_belly(edit, traced, labels, end, at):
    stripe = edit(traced, "nudge", stripe=0, end=end, to_px=labels[0][at] + [0, 3]).stripes[0]
    assert stripe.corrected and stripe.points_px[at] == pytest.approx(labels[0][at] + [0, 3])
    assert distances_to(np.array(stripe.points_px[10:-10]), labels[0]).max() < 0.01


@pytest.mark.parametrize("jib_is", ["there", "bare", "mistaken for the main"])
def test_jib_traces_the_jib_and_never_renames_the_main(edit, traced, monkeypatch, jib_is):
    main = traced.changed(view="side", stripes=traced.stripes[:2])
    jib = main.changed(sail="jib", stripes=traced.stripes[2:])

    def trace_sail(_, view, sail):
        assert (view, sail) == ("side", "jib")
        if jib_is == "bare":
            raise Untraceable("no stripes")
        return (jib if jib_is == "there" else main.changed(sail="jib")).to_trace()

    monkeypatch.setattr("sailgauge.photo.pipeline.trace_sail", trace_sail)
    trace = edit(main, "sail", sail="jib")
    expected = [jib.stripes[0].points_px] if jib_is == "there" else []
    assert (trace.sail, [stripe.points_px for stripe in trace.stripes]) == ("jib", expected)


def test_naming_the_only_sail_keeps_its_corrections(edit, traced, found):
    corrected = edit(traced, "seen", stripe=0, luff_seen=False, leech_seen=True)
    trace = edit(corrected, "sail", sail="jib")
    assert (trace.sail, trace.stripes) == ("jib", corrected.stripes)
