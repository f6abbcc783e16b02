from dataclasses import replace

import numpy as np
import pytest

from tests.vision.true_trace import traced
from vision.pyramid import Pyramid
from vision.sail.segment import find_sails
from vision.stripes.family import SURE
from vision.stripes.judge import judged
from vision.stripes.lines import find_lines
from vision.stripes.occlusion import IN_SIGHT


@pytest.fixture(scope="module")
def seen():
    pyramid = Pyramid(traced(view="windward")[0])
    sails = find_sails(pyramid)
    return pyramid, sails, find_lines(pyramid, sails)


def verdicts(lines):
    return np.array([[line.merit, *line.in_sight] for line in lines])


def test_plain_stripes_are_believed_with_their_ends_and_one_alone_too(seen):
    pyramid, sails, lines = seen
    assert (verdicts(judged(pyramid, sails, lines[:3])) > [SURE, *IN_SIGHT]).all()
    assert judged(pyramid, sails, lines[:1])[0].merit > SURE
    assert judged(pyramid, sails, []) == []


def test_the_order_of_the_lines_does_not_matter(seen):
    pyramid, sails, lines = seen
    forwards, backwards = (verdicts(judged(pyramid, sails, lines[::way]))[::way] for way in (1, -1))
    assert forwards == pytest.approx(backwards, abs=1e-4)


def test_a_doubtful_line_gains_from_sure_ones_of_the_same_tape(seen):
    pyramid, sails, (first, *others) = seen
    doubtful = replace(first, likelihood=0.3)
    alone, among = (judged(pyramid, sails, [doubtful, *company])[0].merit for company in ([], others))
    assert among > alone
