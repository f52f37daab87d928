"""Frames for the window: none is drawn twice, each is timed, and none keeps the user waiting.

Until the GPU is known to be quick, a scene is first drawn as a draft, and then in full, in slices.
For a slow one, two things are built in the background: a reduced mesh for the drafts, and clusters
that let a full frame skip what is hidden.
"""

import statistics
import time
from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import replace

from viewer.geometry.clusters import Clusters, clustered_parts
from viewer.geometry.reduce import reduced
from viewer.geometry.rough import rough_surface
from viewer.geometry.surface import Surface, prepare_surface
from viewer.job import Job
from viewer.mesh.mesh import Mesh, Part
from viewer.render.gpu_mesh import GpuMesh
from viewer.render.pacing import InterruptedFrameError
from viewer.render.renderer import Renderer
from viewer.render.target import Target
from viewer.scene.camera import Size
from viewer.scene.scene import Scene

FRAME_BUDGET = 1 / 30  # seconds
LARGE = 250_000  # triangles and points: from here on, dots stand in until something better is ready
_SURELY_SLOW = 0.5  # seconds: more than compiling the shaders explains
_TRIALS, _TRIAL_SECONDS = 3, 0.2  # full frames that are tried while the model moves
_FEWEST = 40_000  # triangles: with less, a model stops looking like itself


def first_surface(mesh: Mesh) -> Surface:
    """What to `open` a mesh with. Safe on any thread."""
    return rough_surface(mesh) if _count(mesh) >= LARGE else prepare_surface(mesh)


def _count(shape: Mesh | Surface) -> int:
    return len(shape.triangles) + len(shape.points)


class LiveView:
    def __init__(self, renderer: Renderer, budget: float = FRAME_BUDGET) -> None:
        self.renderer, self._budget = renderer, budget
        self.drafted = False  # whether the latest frame was a draft
        self._mesh: Mesh | None = None  # once all of it is on the GPU
        self._surface: Surface | None = None  # until it is known whether aids are needed
        self._preparing: Job[tuple[Mesh, Surface]] | None = None
        self._sending: tuple[Mesh, Surface, GpuMesh] | None = None
        self._reducing: Job[Surface] | None = None
        self._clustering: Job[dict[Part, Clusters]] | None = None
        self._stand_in: GpuMesh | None = None
        self._latest: tuple[Scene, Size, Target] | None = None
        self._unfinished: tuple[Scene, Size] | None = None
        self._trials, self._on_trial = _TRIALS, False
        self._full_seconds: deque[float] = deque(maxlen=2)
        self._seconds: defaultdict[tuple[str, bool], deque[float]] = defaultdict(
            lambda: deque(maxlen=31)
        )

    def open(self, mesh: Mesh, surface: Surface) -> None:
        is_rough = _count(surface) < _count(mesh)
        if not is_rough:
            self.renderer.upload(mesh, surface)
        self._use_stand_in(surface if is_rough else None)
        for job in (self._preparing, self._reducing, self._clustering):
            if job:
                job.cancel()
        if self._sending:
            self._sending[2].release()
        self._mesh, self._surface = (None, None) if is_rough else (mesh, surface)
        self._preparing = Job(lambda: (mesh, prepare_surface(mesh))) if is_rough else None
        self._sending = self._reducing = self._clustering = self._unfinished = None
        self._trials = _TRIALS
        self._full_seconds.clear()
        self.forget_frames()

    def forget_frames(self) -> None:
        self._seconds.clear()
        self.invalidate()

    def invalidate(self) -> None:
        """Call after the renderer has drawn something else."""
        self._latest = None

    def milliseconds(self, mode: str, moving: bool) -> float | None:
        """The median of the recent frames of this kind."""
        seconds = self._seconds[mode, moving]
        return 1000 * statistics.median(seconds) if seconds else None

    @property
    def busy(self) -> bool:
        """Whether `advance` will soon have something."""
        return bool(self._preparing or self._sending or self._reducing)

    @property
    def can_refine(self) -> bool:
        return bool(self._unfinished and self._mesh)

    def advance(self) -> bool:
        """Take in what the background has made, and say whether the next frame will differ."""
        if self._preparing and self._preparing.done():
            job, self._preparing = self._preparing, None
            mesh, surface = job.result()
            self._sending = mesh, surface, GpuMesh(self.renderer.ctx, surface, mesh, later=True)
        elif self._sending:
            self._send(*self._sending)
        elif self._reducing and self._reducing.done():
            reducing, self._reducing = self._reducing, None
            self._use_stand_in(reducing.result())
            if self.drafted:
                self.invalidate()
                return True
        elif self._clustering and self._clustering.done() and self._mesh:
            clustering, self._clustering = self._clustering, None
            for part, clusters in clustering.result().items():
                self.renderer.upload(self._mesh).regroup(part, clusters)
        return False

    def frame(self, scene: Scene, size: Size) -> Target:
        """Quickly. If that takes a draft of a still scene, `refine` can finish it."""
        full = replace(scene, draft=False)
        if not (self._latest and self._latest[:2] == (full, size)):
            self.drafted = all(seconds > self._budget for seconds in self._full_seconds)
            # A log may play from the start, and never leave a still frame to be timed.
            self._on_trial = scene.draft and self._trials > 0 and len(self._full_seconds) < 2
            finishes = self.drafted and (self._on_trial or not scene.draft)
            self._unfinished = (full, size) if finishes else None
            wanted = self._draft_of(scene) if self.drafted else full
            if not (self._latest and self._latest[:2] == (wanted, size)):
                self._draw(wanted, size, moving=scene.draft or self.drafted)
        assert self._latest
        return self._latest[2]

    def refine(self, interrupts: Callable[[], bool] = lambda: False) -> bool:
        """Draw the full frame, and say whether it is done. `interrupts` is asked after a slice."""
        if not (self._unfinished and self._mesh):
            return False
        pacer, start = self.renderer.pacer, time.perf_counter()
        wanted, on_trial = self._unfinished, self._on_trial
        if on_trial:
            self._trials, self._unfinished = self._trials - 1, None

        def gives_way() -> bool:
            seconds = time.perf_counter() - start
            return seconds > self._budget and (
                interrupts() or (on_trial and seconds > _TRIAL_SECONDS)
            )

        pacer.interrupts = gives_way
        try:
            self._draw(*wanted, moving=False)
        except InterruptedFrameError:
            if not self.drafted:  # it was being drawn over the frame before
                self.invalidate()
            if pacer.drawn and _count(self._mesh) >= LARGE:
                self._lighten(
                    (time.perf_counter() - start) * max(_count(self._mesh) / pacer.drawn, 1)
                )
            return False
        finally:
            pacer.interrupts = None
        # The first frame also compiles shaders, so it may take a second to be sure.
        if len(self._full_seconds) == 2 or not self._budget < self._full_seconds[0] < _SURELY_SLOW:
            self._unfinished = None
        self.drafted = False
        return True

    def settle(self) -> None:
        """Wait for the work in the background."""
        while (job := self._preparing or self._reducing or self._clustering) or self._sending:
            if job:
                job.done(60)
            self.advance()

    def stand_in(self) -> GpuMesh | None:
        """What is drawn in a draft, where the mesh itself is too much."""
        return self._stand_in

    def _send(self, mesh: Mesh, surface: Surface, gpu: GpuMesh) -> None:
        """As much as there is time for. An error is the end of it."""
        self._sending, end = None, time.perf_counter() + self._budget
        while gpu.send_more():
            if time.perf_counter() > end:
                self._sending = mesh, surface, gpu
                return
        self.renderer.adopt(mesh, gpu)
        self._mesh, self._surface = mesh, surface

    def _draft_of(self, scene: Scene) -> Scene:
        """The split view reads the whole mesh back, so it waits for that."""
        mode = "cpu" if scene.mode == "split" and not self._mesh else scene.mode
        return replace(scene, draft=True, samples=0, mode=mode)

    def _draw(self, scene: Scene, size: Size, moving: bool) -> None:
        at_rest = scene.model.rest is None  # the aids are made from that shape
        start = time.perf_counter()
        target = self.renderer.draw(
            scene, size, self._stand_in if scene.draft and at_rest else None
        )
        self.renderer.ctx.finish()
        seconds = time.perf_counter() - start
        self._latest = scene, size, target
        self._seconds[scene.mode, moving].append(seconds)
        if not scene.draft:
            self._full_seconds.append(seconds)
            if len(self._full_seconds) == 2 or seconds > _SURELY_SLOW:
                self._lighten(min(self._full_seconds))

    def _use_stand_in(self, surface: Surface | None) -> None:
        old, self._stand_in = (
            self._stand_in,
            GpuMesh(self.renderer.ctx, surface) if surface else None,
        )
        if old:
            old.release()

    def _lighten(self, seconds: float) -> None:
        """Given how long a full frame takes."""
        if not (surface := self._surface) or seconds < self._budget / 2:
            return
        affordable = max(int(_count(surface) * self._budget / seconds / 3), _FEWEST)
        if seconds > self._budget and affordable < _count(surface) / 2:
            self._reducing = Job(lambda: reduced(surface, affordable))
        else:
            self._use_stand_in(None)
        first = self._reducing

        def cluster() -> dict[Part, Clusters]:
            if first:  # smooth motion is the more urgent
                first.result()
            return clustered_parts(surface)

        self._surface, self._clustering = None, Job(cluster)
