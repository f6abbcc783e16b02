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
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.overrides import TorchFunctionMode

from training import ends, loss
from training.crops import crop_of
from training.example import Example
from training.network import SailNet, Trunk
from training.prune import prune
from training.views import view_of
from training.weights import load_exported

PRUNING_BATCHES = 12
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
MISTAKES_KEPT, RETRY_SHARE = 150, 0.2
"""Hard lines and ends are rare in random crops, so a share of the crops returns to the latest mistakes."""


@dataclass(frozen=True)
class Task:
    """A network, and how it is taught."""

    network: type[Trunk]
    crop_of: Callable
    losses: Callable
    terms: Sequence[str]
    examples: int
    """Drawn for each step."""
    crops_each: int = 1
    """A small crop costs less than decoding its picture."""


MAPS = Task(SailNet, crop_of, loss.losses, tuple(loss.IMPORTANCE), 5)
ENDS = Task(ends.EndsNet, view_of, ends.losses, tuple(ends.IMPORTANCE), 16, 2)


@dataclass
class Source:
    """Examples of one kind, and the share of crops that are drawn from them."""

    share: float
    examples: Sequence[Example]
    real: bool = True
    mistakes: deque[tuple[int, np.ndarray]] = field(default_factory=lambda: deque(maxlen=MISTAKES_KEPT))
    """Examples, and places in them, where the network lately went wrong."""
    _decoded: dict[int, tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)

    def crops(self, task: Task, rng: np.random.Generator) -> list["Drawn"]:
        index, at_px = int(rng.integers(len(self.examples))), None
        if rng.random() < RETRY_SHARE * len(self.mistakes) / MISTAKES_KEPT:
            index, at_px = self.mistakes[rng.integers(len(self.mistakes))]
        example = self.examples[index]
        decoded = self._decoded.get(index) or (example.rgb(), example.places())
        if self.real:  # few and large
            self._decoded[index] = decoded
        places = [at_px, *[None] * (task.crops_each - 1)]
        return [Drawn(self, index, task.crop_of(example, *decoded, self.real, rng, at)) for at in places]


class Drawn(NamedTuple):
    source: Source
    example: int
    crop: Any


class StayFloat32(TorchFunctionMode):
    """Muon always works in bfloat16. On a processor without it, that takes as long as the rest of a step."""

    def __torch_function__(self, func: Callable, types: Any, args: Any = (), kwargs: Any = None) -> Any:
        return args[0].clone() if func is Tensor.bfloat16 else func(*args, **(kwargs or {}))


class Training:
    """Goes on from the checkpoint if there is one, or else from `start`, an exported network, or ImageNet."""

    def __init__(
        self,
        sources: Sequence[Source],
        steps: int,
        seed: int,
        checkpoint: Path,
        start: Path | None = None,
        task: Task = MAPS,
    ) -> None:
        self.sources = [source for source in sources if source.examples]
        self.steps, self.seed, self.checkpoint, self.task = steps, seed, checkpoint, task
        torch.manual_seed(seed)
        self.network: Any = task.network()
        rng = np.random.default_rng(seed)
        batches = 1 if start or checkpoint.exists() else PRUNING_BATCHES  # those need only the shapes
        prune(self.network, (loss.pictures_of([one.crop for one in self._draw(rng)]) for _ in range(batches)))
        if start:
            load_exported(self.network, start)
        self._new = start is None
        self.network.to(memory_format=torch.channels_last)
        self.average, self.done = copy.deepcopy(self.network).eval(), 0
        self._trained = {
            name: as_trained(weight.data)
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

    def run(self, threads: int, bfloat16: bool) -> Trunk:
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

    def _draw(self, rng: np.random.Generator) -> list[Drawn]:
        shares = np.array([source.share for source in self.sources])
        chosen = rng.choice(len(shares), self.task.examples, p=shares / shares.sum())
        return [one for index in chosen for one in self.sources[index].crops(self.task, rng)]

    def _work(self, steps: Iterator[int], bfloat16: bool) -> None:
        torch.set_num_threads(1)
        torch.set_flush_denormal(True)
        with self._lock:
            own = copy.deepcopy(self.network)
        for step in steps:
            rng = np.random.default_rng([self.seed, step])
            drawn = self._draw(rng)
            own.train(self._new and step < (1 - COOL_SHARE) * self.steps)
            terms, mistakes = self.task.losses(own, [one.crop for one in drawn], bfloat16, rng)
            own.zero_grad()
            terms.sum().backward()
            torch.nn.utils.clip_grad_norm_(own.parameters(), 5.0)
            for one, at_px in zip(drawn, mistakes, strict=True):
                if at_px is not None:
                    one.source.mistakes.append((one.example, at_px))
            with self._lock, nullcontext() if bfloat16 else StayFloat32():
                self._step(own, terms.detach())

    @torch.no_grad()
    def _step(self, own: Trunk, terms: Tensor) -> None:
        self.done += 1
        share = min(1, self.done / WARM_STEPS, 0.02 + (self.steps - self.done) / (COOL_SHARE * self.steps))
        share *= 1 if self._new else ONWARD_RATE
        for name, mine in own.named_parameters():
            if mine.grad is not None:
                self._trained[name].grad = as_trained(mine.grad)
        for optimiser in self.optimisers.values():
            for group, rate in zip(optimiser.param_groups, RATES, strict=True):
                group["lr"] = rate * share
            optimiser.step()
        _follow(self.network.buffers(), own.buffers(), 1)
        _follow(own.parameters(), self.network.parameters(), 1)
        rate = max(1 / AVERAGE_STEPS, 8 / (self.done + 8))
        _follow(self.average.state_dict().values(), self.network.state_dict().values(), rate)
        self._losses.append(terms)
        if self.done % SAVE_STEPS == 0 or self.done == self.steps:
            self._save()

    def _save(self) -> None:
        state = {name: part.state_dict() for name, part in self._parts.items()}
        torch.save(state | {"step": self.done, "new": self._new}, self.checkpoint.with_suffix(".part"))
        self.checkpoint.with_suffix(".part").replace(self.checkpoint)
        named = zip(self.task.terms, torch.stack(self._losses).mean(0), strict=True)
        report = " ".join(f"{name} {value:.3f}" for name, value in named)
        print(f"step {self.done}, {time.monotonic() - self._started:.0f} s: {report}", flush=True)
        self._losses.clear()


def as_trained(weight: Tensor) -> Tensor:
    """A wide kernel as a matrix that shares its memory, since Muon takes no other shape."""
    if weight.ndim < 4 or min(weight.shape[:2]) < NARROWEST:
        return weight
    return weight.permute(0, 2, 3, 1).view(len(weight), -1)


def _follow(followers: Iterable[Tensor], leaders: Iterable[Tensor], rate: float) -> None:
    for follower, leader in zip(followers, leaders, strict=True):
        if follower.is_floating_point():
            follower.lerp_(leader, rate)
