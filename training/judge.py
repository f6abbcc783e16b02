"""Fit the judge of lines to the networks in vision/sail, on painted pictures that they have not learnt.

Run it again with the same folder to go on from where it stopped.
"""

import argparse
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from training.lessons import PILE, UNTAUGHT, Lesson, pile_of
from training.photos import photo_folder, photos_in
from training.weights import narrow
from vision.stripes.lines import MOST_LINES

VERDICTS = {"likelihood": 1.5, "luff: verdict": 0.7, "leech: verdict": 0.7}
"""The network's own, times these gains. The judge learns only what to add, so in doubt they stand."""
WIDTH, TOLD, HEARD = 48, 8, 20
"""Numbers that sum up a line; that it tells the others; and that another makes of them."""
MEMBERS = 3
"""Judges whose mean is taken. One alone varies with its seed."""
STEPS, BATCH, RATE = 7000, 48, 1e-2
DECAY, NOISE = 0.1, 0.3
"""With less of either it learns the pictures by heart. The noise is in each sign's own spread."""
ALONE = 0.3
"""The weight in the loss of its verdicts before it has heard of the other lines."""


class _Member(nn.Module):
    def __init__(self, signs: int, pair_signs: int) -> None:
        super().__init__()
        self.own = nn.Sequential(nn.Linear(signs, WIDTH), nn.SiLU())
        self.alone, self.tell = nn.Linear(WIDTH, len(VERDICTS)), nn.Linear(WIDTH, TOLD - len(VERDICTS))
        self.hear = nn.Sequential(
            nn.Linear(pair_signs + len(VERDICTS) + TOLD, WIDTH),
            nn.SiLU(),
            nn.Linear(WIDTH, HEARD),
            nn.Softplus(),
        )
        self.weigh = nn.Sequential(
            nn.Linear(WIDTH + 2 * HEARD, WIDTH), nn.SiLU(), nn.Linear(WIDTH, len(VERDICTS))
        )

    def forward(self, own: Tensor, pairs: Tensor, start: Tensor, others: Tensor) -> tuple[Tensor, Tensor]:
        """Log odds with the other lines, and without. `others` is 1 for each pair of two real lines."""
        summary = self.own(own)
        alone = start + self.alone(summary)
        scaled, each = alone / 3, torch.ones_like(others)  # to about the spread of the signs
        told = torch.cat([scaled, self.tell(summary)], -1)
        heard = others * self.hear(
            torch.cat([pairs, each * scaled.unsqueeze(-2), each * told.unsqueeze(-3)], -1)
        )
        return alone + self.weigh(torch.cat([summary, heard.amax(-2), heard.sum(-2).log1p()], -1)), alone


class Judge(nn.Module):
    """One picture's signs to each line's log odds: that it is a stripe, and that each end is in sight."""

    def __init__(self, lessons: Sequence[Lesson]) -> None:
        super().__init__()
        own = torch.tensor(np.vstack([one.own for one in lessons])).float()
        pairs = torch.tensor(np.vstack([np.vstack(list(one.pairs)) for one in lessons])).float()
        self.own_scale, self.pair_scale = torch.std_mean(own, 0), torch.std_mean(pairs, 0)
        self.gains = torch.tensor(
            [[gain * (name == verdict) for verdict, gain in VERDICTS.items()] for name in lessons[0].names]
        )
        self.members = nn.ModuleList(_Member(own.shape[1], pairs.shape[1]) for _ in range(MEMBERS))

    def inputs(self, own: Tensor, pairs: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        (own_spread, own_mean), (pair_spread, pair_mean) = self.own_scale, self.pair_scale
        return (own - own_mean) / own_spread, (pairs - pair_mean) / pair_spread, own @ self.gains

    def forward(self, own: Tensor, pairs: Tensor) -> Tensor:
        places = torch.ones_like(own[:, :1]).cumsum(0)
        given = *self.inputs(own, pairs), (places[:, None] != places).float()
        return torch.stack([member(*given)[0] for member in self.members]).mean(0)


def fitted(lessons: Sequence[Lesson], seed: int) -> Judge:
    torch.manual_seed(seed)
    judge = Judge(lessons)
    own, pairs, start = judge.inputs(
        _stacked([one.own for one in lessons]), _stacked([one.pairs for one in lessons])
    )
    answers = _stacked([one.answers for one in lessons], UNTAUGHT)
    others = _stacked([1 - np.eye(len(one.own))[..., None] for one in lessons])
    for member in judge.members:
        optimiser = torch.optim.AdamW(member.parameters(), weight_decay=DECAY, fused=True)
        schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, RATE, STEPS)
        for batch in torch.randint(len(lessons), (STEPS, BATCH)):
            noisy, taught = own[batch] + NOISE * torch.randn_like(own[batch]), answers[batch] != UNTAUGHT
            together, alone = (
                functional.binary_cross_entropy_with_logits(odds[taught], answers[batch][taught])
                for odds in member(noisy, pairs[batch], start[batch], others[batch])
            )
            optimiser.zero_grad()
            (together + ALONE * alone).backward()
            optimiser.step()
            schedule.step()
    return judge


def _stacked(arrays: list[np.ndarray], filler: float = 0) -> Tensor:
    """Each axis but the last is filled up to `MOST_LINES`."""
    padded = [
        np.pad(one, [*((0, MOST_LINES - side) for side in one.shape[:-1]), (0, 0)], constant_values=filler)
        for one in arrays
    ]
    return torch.tensor(np.array(padded)).float()


def export(judge: Judge, lesson: Lesson, path: Path) -> None:
    part = path.with_suffix(".part")
    torch.onnx.export(
        judge.eval(),
        (torch.tensor(lesson.own).float(), torch.tensor(lesson.pairs).float()),
        str(part),
        input_names=["own", "pairs"],
        dynamic_axes={"own": {0: "lines"}, "pairs": {0: "lines", 1: "lines"}},
        opset_version=17,
        dynamo=False,
    )
    narrow(part, path)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m training.judge", description=__doc__)
    add = parser.add_argument
    add("work", type=Path, help="folder for the lessons and judge.onnx")
    add("--no-sail", type=photo_folder, nargs="*", default=[], help="folders of photos for backdrops")
    add("--piles", type=int, default=148, help=f"of {PILE} pictures")
    add("--seed", type=int, default=0)
    add("--jobs", type=int, default=1)
    args = parser.parse_args(arguments)
    if min(args.piles, args.jobs) < 1:
        parser.error("--piles and --jobs start at 1")
    backdrops = [photo for folder in args.no_sail for photo in photos_in(folder)]
    with ProcessPoolExecutor(args.jobs, initializer=cv2.setNumThreads, initargs=(1,)) as pool:
        piles = pool.map(partial(pile_of, args.work, backdrops), range(args.piles))
        lessons = [lesson for pile in piles for lesson in pile]
    torch.set_num_threads(1)
    print(f"{sum(len(one.own) for one in lessons)} lines in {len(lessons)} pictures", flush=True)
    export(fitted(lessons, args.seed), lessons[0], args.work / "judge.onnx")
    print(args.work / "judge.onnx")


if __name__ == "__main__":
    main()
