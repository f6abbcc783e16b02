"""The training loop, its checkpoints, and the export."""

import copy
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.overrides import TorchFunctionMode

from training.crops import Crop, crop_of
from training.example import Example
from training.loss import TERMS, losses, pictures_of
from training.network import SailNet
from training.prune import prune
from training.weights import load_exported
from vision.sail.layers import FINE_STEP

BATCH, LAYOUT_BATCH, PRUNING_BATCHES = 5, 8, 12
RATES = (3e-4, 1.5e-3)
"""Of the pretrained encoder, and of the rest."""
ONWARD_RATE = 0.6
"""A run that starts from exported weights takes this share of them, since its batch norms are fixed."""
WARM_STEPS, COOL_SHARE = 150, 0.6
"""The rate is level between these, so a run can be lengthened until it starts to cool. From then on the
batch norms are fixed, since five crops give them noisy statistics."""
DECAY = 0.02
NARROWEST = 16
"""Kernels with this many inputs and outputs are trained by Muon, which gets further than Adam in as many
steps."""
AVERAGE_STEPS = 600
"""The exported weights are a running mean over about this many steps."""
SAVE_STEPS = 200
MISTAKE_CELLS, MISTAKES_KEPT, RETRY_SHARE = 40, 150, 0.2
"""Hard lines and ends are rare in random crops, so a share of the crops returns to the latest mistakes."""


@dataclass
class Source:
    """Examples of one kind, and the share of crops that are drawn from them."""

    share: float
    examples: Sequence[Example]
    real: bool = True
    layout: bool = False
    """For the network of layout, whose crops are small and hold whole rigs."""
    mistakes: deque[tuple[int, np.ndarray]] = field(default_factory=lambda: deque(maxlen=MISTAKES_KEPT))
    """Examples, and places in them, where the network lately went wrong."""
    _decoded: dict[int, tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)

    def crop(self, rng: np.random.Generator) -> tuple[int, Crop]:
        index, at_px = int(rng.integers(len(self.examples))), None
        if rng.random() < RETRY_SHARE * len(self.mistakes) / MISTAKES_KEPT:
            index, at_px = self.mistakes[rng.integers(len(self.mistakes))]
        example = self.examples[index]
        decoded = self._decoded.get(index) or (example.rgb(), example.places())
        if self.real:  # few and large
            self._decoded[index] = decoded
        return index, crop_of(example, *decoded, self.real, rng, at_px, self.layout)


class _StayFloat32(TorchFunctionMode):
    """Muon always works in bfloat16. On a processor without it, that takes as long as the rest of a step."""

    def __torch_function__(self, func: Callable, types: Any, args: Any = (), kwargs: Any = None) -> Any:
        return args[0].clone() if func is Tensor.bfloat16 else func(*args, **(kwargs or {}))


class Training:
    """Goes on from the checkpoint if there is one, or else from `start`, an exported network, or ImageNet."""

    def __init__(
        self, sources: Sequence[Source], steps: int, seed: int, checkpoint: Path, start: Path | None = None
    ) -> None:
        self.sources = [source for source in sources if source.examples]
        self.steps, self.seed, self.checkpoint = steps, seed, checkpoint
        torch.manual_seed(seed)
        self.network: Any = SailNet()
        rng = np.random.default_rng(seed)
        batches = 1 if start or checkpoint.exists() else PRUNING_BATCHES  # those need only the shapes
        prune(self.network, (pictures_of(self._draw(rng)[2]) for _ in range(batches)))
        if start:
            load_exported(self.network, start)
        self._new = start is None
        self.network.to(memory_format=torch.channels_last)
        self.average, self.done = copy.deepcopy(self.network).eval(), 0
        self._trained = {
            name: _as_trained(weight.data)
            for name, weight in self.network.named_parameters()
            if weight.requires_grad
        }
        kernels: list[dict[str, Any]] = [{"params": []} for _ in RATES]
        rest = copy.deepcopy(kernels)
        for name, weight in self._trained.items():
            (kernels if weight.ndim == 2 else rest)[not name.startswith("blocks")]["params"].append(weight)
        self.optimisers = {
            "muon": torch.optim.Muon(kernels, weight_decay=DECAY, adjust_lr_fn="match_rms_adamw"),
            "adam": torch.optim.AdamW(rest, weight_decay=DECAY, fused=True),
        }
        self._parts = {"network": self.network, "average": self.average, **self.optimisers}
        if checkpoint.exists():
            saved = torch.load(checkpoint)
            self.done, self._new = saved["step"], saved.get("new", True)
            for name, part in self._parts.items():
                part.load_state_dict(saved[name])
        self._lock, self._started = threading.Lock(), time.monotonic()
        self._losses: list[Tensor] = []

    def run(self, threads: int, bfloat16: bool) -> SailNet:
        """Each thread takes whole steps on its own copy, which scales far better than sharing out one step.

        With one thread, a seed always gives the same weights.
        """
        steps = iter(range(self.done + 1, self.steps + 1))
        with ThreadPoolExecutor(threads) as pool:
            try:
                for future in as_completed(
                    [pool.submit(self._work, steps, bfloat16) for _ in range(threads)]
                ):
                    future.result()
            finally:
                deque(steps, maxlen=0)  # after a fault or Ctrl-C, leave the others nothing to do
        return self.average

    def _draw(self, rng: np.random.Generator) -> tuple[list[Source], Sequence[int], Sequence[Crop]]:
        shares = np.array([source.share for source in self.sources])
        count = LAYOUT_BATCH if self.sources[0].layout else BATCH
        sources = [self.sources[index] for index in rng.choice(len(shares), count, p=shares / shares.sum())]
        indices, crops = zip(*(source.crop(rng) for source in sources), strict=True)
        return sources, indices, crops

    def _work(self, steps: Iterator[int], bfloat16: bool) -> None:
        torch.set_num_threads(1)
        torch.set_flush_denormal(True)
        with self._lock:
            own = copy.deepcopy(self.network)
        for step in steps:
            rng = np.random.default_rng([self.seed, step])
            sources, indices, crops = self._draw(rng)
            own.train(self._new and step < (1 - COOL_SHARE) * self.steps)
            loss, wrong = losses(own, crops, bfloat16)
            own.zero_grad()
            loss.sum().backward()
            torch.nn.utils.clip_grad_norm_(own.parameters(), 5.0)
            for source, index, crop, cells in zip(sources, indices, crops, wrong, strict=True):
                if len(cells) >= MISTAKE_CELLS:
                    cell = cells[rng.integers(len(cells))]
                    source.mistakes.append((index, crop.example_from_crop @ [*FINE_STEP * cell[::-1], 1]))
            with self._lock, nullcontext() if bfloat16 else _StayFloat32():
                self._step(own, loss.detach())

    @torch.no_grad()
    def _step(self, own: SailNet, loss: Tensor) -> None:
        self.done += 1
        share = min(1, self.done / WARM_STEPS, 0.02 + (self.steps - self.done) / (COOL_SHARE * self.steps))
        share *= 1 if self._new else ONWARD_RATE
        for name, mine in own.named_parameters():
            if mine.grad is not None:
                self._trained[name].grad = _as_trained(mine.grad)
        for optimiser in self.optimisers.values():
            for group, rate in zip(optimiser.param_groups, RATES, strict=True):
                group["lr"] = rate * share
            optimiser.step()
        _follow(self.network.buffers(), own.buffers(), 1)
        _follow(own.parameters(), self.network.parameters(), 1)
        rate = max(1 / AVERAGE_STEPS, 8 / (self.done + 8))
        _follow(self.average.state_dict().values(), self.network.state_dict().values(), rate)
        self._losses.append(loss)
        if self.done % SAVE_STEPS == 0 or self.done == self.steps:
            self._save()

    def _save(self) -> None:
        state = {name: part.state_dict() for name, part in self._parts.items()}
        torch.save(state | {"step": self.done, "new": self._new}, self.checkpoint.with_suffix(".part"))
        self.checkpoint.with_suffix(".part").replace(self.checkpoint)
        named = zip(TERMS, torch.stack(self._losses).mean(0), strict=True)
        report = " ".join(f"{name} {value:.3f}" for name, value in named)
        print(f"step {self.done}, {time.monotonic() - self._started:.0f} s: {report}", flush=True)
        self._losses.clear()


def _as_trained(weight: Tensor) -> Tensor:
    """A wide kernel as a matrix that shares its memory, since Muon takes no other shape."""
    if weight.ndim < 4 or min(weight.shape[:2]) < NARROWEST:
        return weight
    return weight.permute(0, 2, 3, 1).view(len(weight), -1)


def _follow(followers: Iterable[Tensor], leaders: Iterable[Tensor], rate: float) -> None:
    for follower, leader in zip(followers, leaders, strict=True):
        if follower.is_floating_point():
            follower.lerp_(leader, rate)
