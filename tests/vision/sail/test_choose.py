from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from tests.vision.true_trace import traced
from vision.pyramid import Pyramid
from vision.sail.choose import HARD_TO_TELL, TWO_BOATS, choose_sail
from vision.sail.segment import find_sails


@pytest.fixture(scope="module")
def sails():
    return find_sails(Pyramid(traced(view="windward")[0]))


def striped(sails, likely_main):
    """The main, and a far larger jib that is so likely a main too."""
    main = sails.largest()
    jib = sails.mate_of(main, sails.cloths.values())
    jib = replace(jib, kinds=np.array([likely_main, 1 - likely_main, 0]), area_px=16 * main.area_px)
    return SimpleNamespace(cloth=main), SimpleNamespace(cloth=jib)


def test_of_two_sails_that_pass_for_mains_the_likelier_is_the_main_with_a_warning(sails):
    main, jib = striped(sails, 0.75)
    chosen = [choose_sail(sails, [main, jib], "side", wanted) for wanted in (None, "jib")]
    assert [(one.family, one.sail) for one in chosen] == [(main, "main"), (jib, None)]
    assert all(one.doubts == [HARD_TO_TELL] for one in chosen)


def test_of_two_plain_mains_the_larger_is_taken(sails):
    main, larger = striped(sails, 0.97)
    choice = choose_sail(sails, [main, larger], "side", None)
    assert choice.family is larger and not choice.doubts


def test_a_small_striped_sail_beside_a_plain_one_is_a_far_boats(sails):
    main, _ = striped(sails, 0)
    jib = sails.mate_of(main.cloth, sails.cloths.values())
    far = replace(jib, box_px=jib.box_px / 3, area_px=jib.area_px / 9)
    assert choose_sail(sails, [SimpleNamespace(cloth=jib)], "side", None).sail == "jib"
    assert choose_sail(sails, [SimpleNamespace(cloth=far)], "side", None) is None


@pytest.mark.parametrize(("scale", "doubts"), [(0.95, [TWO_BOATS]), (0.6, [])])
def test_a_second_main_of_about_that_size_gives_a_warning(sails, scale, doubts):
    main, _ = striped(sails, 0)
    other = replace(main.cloth, box_px=scale * main.cloth.box_px, area_px=scale**2 * main.cloth.area_px)
    fleet = replace(sails, cloths=sails.cloths | {99: other})
    assert choose_sail(fleet, [main], "side", None).doubts == doubts
