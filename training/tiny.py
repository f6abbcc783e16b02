"""The stored lessons and the training loop of the tiny networks that start from nothing."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

import numpy as np
import torch
from numpy.typing import ArrayLike
from torch import Tensor, nn

from training.fit import WARM_STEPS, StayFloat32, as_trained

RATE, DECAY, SAVE_STEPS = 4e-3, 0.05, 500


def piled(
    piles: Mapping[Path, Callable[[], Iterable[tuple[np.ndarray, ArrayLike]]]],
) -> tuple[list[np.ndarray], np.ndarray]:
    """The views and the answers in these files. Each that is missing is first painted by its function."""
    views, answers = [], []
    for file, paint in piles.items():
        if not file.exists():
            file.parent.mkdir(parents=True, exist_ok=True)
            some, true = zip(*paint(), strict=True)
            np.savez(part := file.with_suffix(".part.npz"), some, np.array(true, np.float32))
            part.replace(file)
        with np.load(file) as pile:
            some, true = pile.values()
        views += list(some)
        answers += list(true)
    return views, np.array(answers)


def fit_tiny(
    network: nn.Module, terms_of: Callable[[np.random.Generator], Tensor], steps: int, checkpoint: Path
) -> None:
    """Goes on from any checkpoint. `terms_of` draws a batch, and gives the terms of its loss."""
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    trained = {weight: as_trained(weight.data) for weight in network.parameters()}
    wide, rest = ([one for one in trained.values() if (one.ndim == 2) == way] for way in (True, False))
    optimisers = (
        torch.optim.Muon(wide, weight_decay=DECAY, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(rest, weight_decay=DECAY, fused=True),
    )
    parts, losses = (network, *optimisers), []
    done, *states = torch.load(checkpoint) if checkpoint.exists() else [0]
    for part, state in zip(parts, states, strict=False):
        part.load_state_dict(state)
    for step in range(done + 1, steps + 1):
        terms = terms_of(np.random.default_rng(step))
        network.zero_grad()
        terms.sum().backward()
        nn.utils.clip_grad_norm_(network.parameters(), 5.0)
        for weight, view in trained.items():
            view.grad = as_trained(weight.grad)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = RATE * min(step / WARM_STEPS, 1 - step / (steps + 1))
            with StayFloat32():
                optimiser.step()
        losses.append(terms.detach())
        if step % SAVE_STEPS == 0 or step == steps:
            torch.save([step, *(part.state_dict() for part in parts)], checkpoint.with_suffix(".part"))
            checkpoint.with_suffix(".part").replace(checkpoint)
            print(f"step {step}:", *(f"{term:.3f}" for term in torch.stack(losses).mean(0)), flush=True)
            losses.clear()
