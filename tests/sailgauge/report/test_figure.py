import pytest

from sailgauge.errors import InputError
from sailgauge.report.figure import figure_bytes, new_figure, save_figure


def plot(title="Main"):
    figure = new_figure(2, 2, title)
    figure.subplots().plot([0, 1])
    return figure


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")])
def test_the_name_gives_the_format_and_the_same_plot_gives_the_same_file(tmp_path, name, start):
    save_figure(plot(), tmp_path / name)
    content = (tmp_path / name).read_bytes()
    assert content.startswith(start)
    assert content == figure_bytes(plot(), name[-3:].lower())


@pytest.mark.filterwarnings("error")
def test_users_text_is_drawn_as_it_is():
    assert rb"$\nonsense$" in figure_bytes(plot("$\\nonsense$ 帆\x1b"), "svg")


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"end the name in \.png"):
        save_figure(plot(), tmp_path / "plot.csv")
    assert not list(tmp_path.iterdir())
